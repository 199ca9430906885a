"""The arguments and flags that several commands share."""

import functools
import glob
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import click

from workbench.corpus import system
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.limits import MAX_FILE_BYTES
from workbench.formats import options as formats
from workbench.formats.io.encodings import as_typed
from workbench.formats.options import ReadOptions

TEXT = as_typed


class _Path(click.Path):
    """Expands `~` and `%NAME%` on Windows, where the shell may not have."""

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        if system.WINDOWS and isinstance(value, str) and not os.path.lexists(value):
            value = os.path.expandvars(os.path.expanduser(value))  # noqa: PTH111 (never raises)
        return super().convert(value, param, ctx)


PATH = _Path(path_type=Path, readable=False)
FORMAT = click.Choice(list(formats.FORMATS))

project_argument = click.argument("path", metavar="PROJECT", type=PATH)
model_argument = click.argument("path", metavar="PROJECT|MODEL", type=PATH)
layer_option = click.option(
    "--layer", metavar="L", type=TEXT, help="The layer. By default, the main one."
)
all_layers_option = click.option(
    "--all-layers", is_flag=True, help="Every layer, each after the layers that it uses."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
output_option = click.option(
    "-o", "--output", metavar="FILE", type=PATH, help="Where to write. By default, standard output."
)
to_option = click.option(
    "--to",
    type=click.Choice(list(formats.EXPORT_FORMATS)),
    help="The format. By default, by FILE's extension.",
)


def _names(context: click.Context, flag: click.Parameter, text: str | None) -> Any:
    return None if text is None else tuple(name.strip() for name in text.split(","))


_READING: dict[str, tuple[str, dict[str, Any]]] = {
    "format": (
        "--from",
        {"type": click.Choice(list(formats.IMPORT_FORMATS)), "help": "The input's format."},
    ),
    "encoding": ("--encoding", {"metavar": "E", "help": "Such as utf-8 or cp1251."}),
    "token_column": ("--token-column", {"type": int, "metavar": "N", "help": "From 1."}),
    "tag_column": ("--tag-column", {"type": int, "metavar": "N", "help": "From 1."}),
    "sentence_column": (
        "--sentence-column",
        {"type": int, "metavar": "N", "help": "The column of sentence ids; 0 if there is none."},
    ),
    "separator": (
        "--separator",
        {
            "type": click.Choice(list(formats.SEPARATORS)),
            "help": "Between columns, or word and tag.",
        },
    ),
    "header": ("--header/--no-header", {"help": "Whether the first row names the columns."}),
    "quoted": ("--quoted/--no-quoted", {"help": 'Whether " opens a quotation, as in CSV.'}),
    "split_sentences": (
        "--split-sentences",
        {"is_flag": True, "help": "End a table's sentences at each full stop."},
    ),
    "nested": (
        "--nested/--no-nested",
        {"help": "Whether a table's columns of spans are the levels of one layer."},
    ),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "The sheet of a workbook."}),
    "scheme": (
        "--scheme",
        {"type": click.Choice(list(formats.SCHEMES)), "help": "How the tags mark spans."},
    ),
    "text_mode": (
        "--text-mode",
        {"type": click.Choice(list(formats.TEXT_MODES)), "help": "How plain text is split."},
    ),
    "offsets": (
        "--offsets",
        {"type": click.Choice(list(formats.OFFSETS)), "help": "What the offsets of spans count."},
    ),
    "empty": (
        "--empty",
        {
            "type": click.Choice(list(formats.EMPTY_TEXTS)),
            "help": "What the tokens are in a text that has no spans.",
        },
    ),
    "text_key": ("--text-key", {"metavar": "KEY", "help": "The key or marker of the text."}),
    "tag_key": (
        "--tag-key",
        {"metavar": "KEY", "help": "The key, attribute or marker of the tags."},
    ),
    "tag_names": (
        "--tag-names",
        {"metavar": "A,B,...", "callback": _names, "help": "The names of integer tags, from 0."},
    ),
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags that override what a reader would detect, and passes them as `reading`."""

    @functools.wraps(command)
    def with_reading(**values: Any) -> None:
        command(reading=ReadOptions(**{name: values.pop(name) for name in _READING}), **values)

    for name, (flag, details) in reversed(_READING.items()):
        click.option(flag, name, default=None, **details)(with_reading)
    return with_reading


def one_or_all(layer: str | None, all_layers: bool) -> None:
    if all_layers and layer is not None:
        raise WorkbenchError("Give --layer or --all-layers, not both.")


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise WorkbenchError("There is no standard input to read. Name a file.")
    return sys.stdin.buffer


def target_of(output: Path | None) -> Path | BinaryIO:
    return sys.stdout.buffer if output is None or str(output) == "-" else output


def matching_files(paths: Sequence[Path]) -> list[Path]:
    """On Windows, whose shells don't, a name with `*` or `?` stands for the files that fit it."""

    def matches(path: Path) -> list[Path]:
        if not system.WINDOWS or set("*?").isdisjoint(str(path)):
            return [path]
        pattern = str(path).replace("[", "[[]")
        return sorted(map(Path, glob.glob(pattern, recursive=True))) or [path]  # noqa: PTH207

    return [found for path in paths for found in matches(path)]


@contextmanager
def as_files(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """The paths, with a copy of standard input for `-`, so that all of it informs the guesses."""
    if Path("-") not in paths:
        yield list(paths)
        return
    with TemporaryDirectory() as folder:
        copy = Path(folder, "standard input")
        with copy.open("wb") as file:
            while file.tell() <= MAX_FILE_BYTES and (data := standard_input().read(1 << 20)):
                file.write(data)
        yield [copy if path == Path("-") else path for path in paths]
