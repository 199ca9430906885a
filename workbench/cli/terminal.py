"""Results on standard output; progress and warnings on standard error. Users' text stays text."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from workbench.corpus.progress import Progress, Stage, Step

# Control characters could drive the terminal, and direction overrides could reorder a line.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def visible(text: str) -> str:
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def say(text: str = "") -> None:
    click.echo(visible(text))


def warn(*messages: str) -> None:
    for message in messages:
        click.echo(visible(message), err=True)


def say_json(value: object) -> None:
    """In UTF-8, whatever the terminal's encoding."""
    text = json.dumps(value, ensure_ascii=False, indent=2)
    click.echo(_UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text).encode())


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> None:
    """The first `left` columns hold words, and the others numbers."""
    from rich.cells import cell_len

    cells = [[" ".join(visible(cell).split()) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = [c + gaps[n] if n < left else gaps[n] + c for n, c in enumerate(row)]
        click.echo("  ".join(padded).rstrip())


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.2%}"


def _pass_line(step: Step) -> str:
    score = "" if step.held_out is None else f", held out {percent(step.held_out)}"
    return f"Pass {step.number}: loss {step.loss:.5g}{score}"


@contextmanager
def progress_bar(*, showing: bool = True) -> Iterator[Progress]:
    """A bar on a terminal. A log gets a line for each pass of training and nothing else."""
    if not (showing and sys.stderr.isatty()):
        yield Progress(
            lambda update: warn(_pass_line(update)) if isinstance(update, Step) else None
        )
        return
    from rich import console, progress

    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn()
    with progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True, markup=False, highlight=False, emoji=False),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("Starting", total=None)

        def show(update: Stage | Step) -> None:
            if isinstance(update, Step):
                bar.console.print(_pass_line(update))
            else:
                title = visible(update.title)
                bar.update(task, description=title, completed=update.done)
                bar.tasks[0].total = update.total or None

        yield Progress(show)
