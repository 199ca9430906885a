"""The `workbench` command. Each command imports what it needs as it runs, to start quickly."""

import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import NoReturn

import click

from workbench import __version__
from workbench.cli import (
    agree,
    encoder,
    evaluate,
    explain,
    lists,
    projects,
    suspects,
    tag,
    team,
    train,
    transfer,
)
from workbench.cli.parameters import PATH
from workbench.cli.terminal import say, warn
from workbench.corpus import system
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted


@click.command(hidden=True)
@click.argument("path", metavar="[PROJECT]", type=PATH, required=False)
def window(path: Path | None) -> None:
    """Open the window."""
    from workbench.cli.display import require_display

    require_display()
    _run_window(path)


def _run_window(path: Path | None) -> NoReturn:
    from workbench.tagging.kernels.ahead import compiling_ahead

    with compiling_ahead():
        from workbench.gui.app import run

        sys.exit(run(path))


@click.command()
@click.option("--remove", is_flag=True, help="Take it out again.")
def add_to_menu(remove: bool) -> None:
    """Put Tagging Workbench in the desktop's menu of programs."""
    from workbench.gui import desktop_menu

    if remove:
        say(f"Removed {desktop_menu.remove()}." if desktop_menu.is_added() else "It isn't there.")
    else:
        say(f"Added {desktop_menu.add()}.")


class _Commands(click.Group):
    """A first word that isn't a command is a project to open."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        word = args[0]
        if word in self.commands or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if len(args) == 1 and Path(word).is_file():
            return "", window, args
        close = get_close_matches(word, self.commands, 1)
        hint = f"Did you mean `{close[0]}`?" if close else "`workbench --help` lists the commands."
        raise WorkbenchError(f"There is no command or project {quoted(word, 200)}. {hint}")

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[PROJECT | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="Tagging Workbench")
@click.pass_context
def commands(context: click.Context) -> None:
    """Tag text: annotate, train, retag, ask why, correct.

    With no command, it opens the window, on PROJECT if one is given.
    """
    context.call_on_close(encoder.warn_about_cache)
    if context.invoked_subcommand is None:
        context.invoke(window, path=None)


for command in (
    projects.sample,
    transfer.import_,
    transfer.make_layers,
    transfer.export,
    lists.add_list,
    lists.remove_list,
    train.train,
    tag.tag,
    train.retag,
    explain.explain,
    evaluate.evaluate,
    suspects.suspects,
    agree.agree,
    team.merge,
    projects.info,
    transfer.export_model,
    projects.restore,
    encoder.encoder,
    add_to_menu,
):
    commands.add_command(command)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    _prepare_output()
    atexit.register(gc.freeze)  # Python would search all that is loaded for cycles as it ends.
    try:
        # click would take every argument for a pattern, even the name of a file to write.
        commands(arguments, prog_name="workbench", windows_expand_args=False)
    except WorkbenchError as error:
        warn(f"Error: {error}")
    except MemoryError:
        warn("Error: There isn't enough memory. Close other programs, or try less text at a time.")
    except OSError as error:
        # That is how Windows says that the reader of a pipe has seen enough.
        if not (system.WINDOWS and error.errno == errno.EINVAL and not error.filename):
            where = f"{error.filename}: " if error.filename else ""
            warn(f"Error: {where}{error.strerror or error}.")
        # What couldn't be written would otherwise fail again, noisily, as Python exits.
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(1)


def open_window() -> NoReturn:
    """The command `workbench-window`, which on Windows has no console."""
    from workbench.cli.display import require_display

    try:
        require_display()
    except WorkbenchError as error:
        sys.exit(f"Error: {error}")
    _run_window(Path(sys.argv[1]) if len(sys.argv) > 1 else None)


def _prepare_output() -> None:
    """Windows would write to a file or a pipe in a legacy code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            legacy = system.WINDOWS and not (stream.isatty() or os.environ.get("PYTHONIOENCODING"))
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")
