"""`workbench encoder`: the pretrained encoders on this computer, and the cache of their vectors."""

import re
import sys
from pathlib import Path

import click

from workbench.cli.parameters import PATH, json_option
from workbench.cli.terminal import progress_bar, say, say_json, say_table, warn
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import in_bytes, quoted
from workbench.tagging.encoder.catalogue import CATALOGUE, offer_of, short_name

_UNITS = {"k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}


@click.group(invoke_without_command=True)
@click.pass_context
def encoder(context: click.Context) -> None:
    """List, download and remove encoders, and limit their cache.

    A pretrained encoder about halves a model's mistakes. To use one: train --encoder NAME
    """
    if context.invoked_subcommand is None:
        context.invoke(list_)


@encoder.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List base, small and every other encoder that has been downloaded."""
    from workbench.tagging.encoder.installed import downloads, hub_cache

    here: list[tuple[str, str | None, int]] = [
        (found.encoder.name, found.encoder.revision, found.bytes) for found in downloads()
    ]
    listed = []
    for offer in CATALOGUE.values():
        revisions = [row for row in here if row[0] == offer.hub_name]
        listed += revisions or [(offer.hub_name, None, offer.download_bytes)]
    listed += [row for row in here if not offer_of(row[0])]
    if as_json:
        say_json(
            [
                {"name": short_name(name), "hub_name": name, "revision": revision, "bytes": size}
                for name, revision, size in listed
            ]
        )
        return
    rows = [
        (short_name(name), f"yes, revision {revision[:7]}" if revision else "no", in_bytes(size))
        for name, revision, size in listed
    ]
    say_table(("Encoder", "Downloaded", "Size"), rows, left=2)
    for offer in CATALOGUE.values():
        say(f"\n{offer.name} is {offer.hub_name} ({offer.licence} licence).\n{offer.brings}")
    say(f"\nDownloads are in {hub_cache()}.")


@encoder.command()
@click.argument("name")
@click.option("--revision", metavar="COMMIT", help="The one that a model was trained with.")
def download(name: str, revision: str | None) -> None:
    """Download base, small or a model of the Hugging Face hub, or mend a damaged download.

    A download that was stopped goes on from there.
    """
    _make_ready(name, revision)


@encoder.command()
@click.argument("folder", type=PATH)
def add(folder: Path) -> None:
    """Say where an encoder's folder is now, for models that knew it elsewhere."""
    if not folder.is_dir():
        raise WorkbenchError(f"There is no folder {folder}.")
    _make_ready(str(folder.resolve()), None)


@encoder.command()
@click.argument("name")
def remove(name: str) -> None:
    """Delete a download. Other programs that use the Hugging Face cache lose it too."""
    from workbench.tagging.encoder import installed

    installed.remove(name)
    say(f"Removed {name}. Models that use it will need it downloaded again.")


@encoder.command()
@click.option("--limit", metavar="SIZE", help="The most that it may hold, such as 500MB or 10GB.")
@click.option("--clear", is_flag=True, help="Empty it. Text is encoded again when it is needed.")
@json_option
def cache(limit: str | None, clear: bool, as_json: bool) -> None:
    """Show, limit or clear the cache of encoded sentences."""
    from workbench.actions.modelling.vectors import vector_cache

    vectors = vector_cache()
    if limit is not None:
        vectors.set_limit(_bytes_in(limit))
    if clear:
        vectors.clear()
    if as_json:
        say_json({"path": str(vectors.path), "bytes": vectors.size(), "limit": vectors.limit()})
    else:
        say(f"{in_bytes(vectors.size())} of at most {in_bytes(vectors.limit())}, in {vectors.path}")


def warn_about_cache() -> None:
    """Say if the cache was damaged or couldn't be written. Most commands never load it."""
    if vectors := sys.modules.get("workbench.actions.modelling.vectors"):
        warn(*vectors.vector_cache().take_warnings())


def _make_ready(name: str, revision: str | None) -> None:
    from workbench.tagging.encoder.download import fetch
    from workbench.tagging.encoder.runtime import load_encoder

    with progress_bar() as progress:
        # Running it once shows that it works, and leaves its graph ready for next time.
        load_encoder(fetch(name, progress, revision), progress).encode([["ready"]])
    say(f"The encoder {name} is ready, and needs no network.")


def _bytes_in(size: str) -> int:
    found = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?([kmgt])b?|0", size.strip().lower(), re.ASCII)
    if found is None:
        raise WorkbenchError(f"{quoted(size)} isn't a size. Give one such as 500MB or 10GB, or 0.")
    return round(float(found[1]) * _UNITS[found[2]]) if found[1] else 0
