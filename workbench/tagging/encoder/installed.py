"""The encoders on this computer: folders, and downloads in the Hugging Face cache. No network.

Downloads lie where Hugging Face's own tools put them, so that neither fetches a model twice.
"""

import hashlib
import os
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.wording import quoted
from workbench.tagging.encoder.architecture import read_architecture, read_json
from workbench.tagging.encoder.catalogue import offer_of, short_name
from workbench.tagging.encoder.files import checksum, files_in, recall, remember, work_folder
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable
from workbench.tagging.encoder.recipe import Recipe

COMMIT = re.compile(r"[0-9a-f]{40}")
_HUB_NAME = re.compile(r"(?!.*(--|\.\.))(\w[\w.-]{0,95}/)?\w[\w.-]{0,95}", re.ASCII)
CHECKSUM = re.compile(r"[0-9a-f]{40}|[0-9a-f]{64}")


@dataclass(frozen=True, slots=True)
class Download:
    """A model in the Hugging Face cache that can serve as an encoder."""

    encoder: EncoderId
    bytes: int


def resolve(name: str) -> str | Path:
    """What the user means by a name: a folder, or the full name of a model on the hub."""
    if offer := offer_of(name):
        return offer.hub_name
    folder = Path(os.path.expanduser(name))  # noqa: PTH111 - Path's own raises for an unknown user.
    if name and os.path.isdir(folder):  # noqa: PTH112 - Path's own raises for a name too long.
        return folder.resolve()
    if not _HUB_NAME.fullmatch(name):
        raise EncoderUnavailable(
            f"There is no folder {quoted(name, 200)}. An encoder is base, small, a folder, or a "
            "name on the Hugging Face hub such as google-bert/bert-base-cased."
        )
    return name


def find(
    name: str, progress: Progress | None = None, revision: str | None = None
) -> EncoderId | None:
    """The encoder of this name, or None if it would have to be downloaded.

    A folder takes a second or two the first time, to be checksummed. One that doesn't hold a
    usable model raises `EncoderUnavailable`, as does a name that can't be one on the hub.
    """
    source = resolve(name)
    if isinstance(source, Path):
        contents = _folder_revision(source, progress or Progress())
        remember(f"folder {contents}", str(source))
        return identify(str(source), contents, source)
    for snapshot in _snapshots(source):
        if revision in (None, snapshot.name):
            with suppress(EncoderUnavailable):
                files_in(snapshot, source)
                return identify(source, snapshot.name, snapshot)
    return None


def identify(name: str, revision: str, folder: Path) -> EncoderId:
    architecture = read_architecture(folder, name)
    recipe = Recipe.usual(name, architecture.layers)
    return EncoderId(name, revision, str(recipe), architecture.dimensions)


def is_from_hub(encoder: EncoderId) -> bool:
    return bool(COMMIT.fullmatch(encoder.revision) and _HUB_NAME.fullmatch(encoder.name))


def locate(encoder: EncoderId, progress: Progress) -> Path:
    """The folder that holds exactly this encoder, undamaged. Otherwise, says how to get it."""
    if not is_from_hub(encoder):
        return _locate_folder(encoder, progress)
    name = short_name(encoder.name)
    snapshot = repository(encoder.name) / "snapshots" / encoder.revision
    remedy = f"workbench encoder download {name} --revision {encoder.revision}"
    try:
        files = files_in(snapshot, name)
    except EncoderUnavailable:
        other = find(encoder.name)
        problem = "is here only in another revision" if other else "isn't on this computer"
        raise EncoderUnavailable(f"The encoder {name} {problem}.", f"To get it: {remedy}") from None
    for file in files:
        expected = hub_checksum(snapshot / file)
        if expected and not matches(snapshot / file, expected, progress):
            raise EncoderUnavailable(
                f"The download of the encoder {name} is damaged, in {file}.",
                f"To mend it: {remedy}",
            )
    return snapshot


def _locate_folder(encoder: EncoderId, progress: Progress) -> Path:
    moved = recall(f"folder {encoder.revision}")
    for place in (encoder.name, moved):
        with suppress(EncoderUnavailable, ValueError):
            if (
                isinstance(place, str)
                and _folder_revision(Path(place), progress) == encoder.revision
            ):
                return Path(place)
    there = os.path.isdir(encoder.name)  # noqa: PTH112
    raise EncoderUnavailable(
        f"The encoder in {encoder.name} "
        f"{'is no longer the one that the model was trained with' if there else 'is missing'}.",
        "Train again, or if the original is elsewhere: workbench encoder add FOLDER",
    )


def _folder_revision(folder: Path, progress: Progress) -> str:
    sums = [checksum(folder / file, progress) for file in files_in(folder, str(folder))]
    return hashlib.sha256(" ".join(sums).encode()).hexdigest()


def hub_cache() -> Path:
    from huggingface_hub import constants

    # The library reads the variable only once.
    return Path(os.environ.get("HF_HUB_CACHE") or constants.HF_HUB_CACHE).expanduser()


def repository(hub_name: str) -> Path:
    return hub_cache() / f"models--{hub_name.replace('/', '--')}"


def checksums_path(snapshot: Path) -> Path:
    """A JSON file that gives the hub's checksum of each file that was downloaded from here."""
    return snapshot.parent.parent / "workbench" / f"{snapshot.name}.json"


def hub_checksum(path: Path) -> str | None:
    """What the hub said of a downloaded file. Other tools link to a file that is named by it."""
    known = None
    with suppress(EncoderUnavailable):
        known = read_json(checksums_path(path.parent)).get(path.name)
    if known is None and path.is_symlink():
        known = path.readlink().name
    return known if isinstance(known, str) and CHECKSUM.fullmatch(known) else None


def matches(path: Path, expected: str, progress: Progress, *, remembered: bool = True) -> bool:
    return checksum(path, progress, as_git=len(expected) == 40, remembered=remembered) == expected


def _snapshots(hub_name: str) -> list[Path]:
    """The folder of each revision, with the main branch's first and then the newest."""
    folder = repository(hub_name)
    main = ""
    with suppress(OSError, ValueError):
        main = (folder / "refs" / "main").read_text(encoding="ascii").strip()
    try:
        found = [path for path in (folder / "snapshots").iterdir() if COMMIT.fullmatch(path.name)]
        return sorted(found, key=lambda path: (path.name != main, -path.stat().st_mtime))
    except OSError:
        return []


def downloads() -> list[Download]:
    """Every usable model in the Hugging Face cache, whichever program put it there."""
    found = []
    for folder in sorted(hub_cache().glob("models--*")):
        name = folder.name.removeprefix("models--").replace("--", "/")
        for snapshot in _snapshots(name):
            with suppress(EncoderUnavailable, OSError):
                size = sum((snapshot / file).stat().st_size for file in files_in(snapshot, name))
                found.append(Download(identify(name, snapshot.name, snapshot), size))
    return found


def graph_path(encoder: EncoderId) -> Path:
    """Where the graph that was built for an encoder is kept."""
    recipe = re.sub(r"\W+", "-", encoder.recipe)
    return work_folder() / f"{encoder.revision[:40]}-{recipe}.graph"


def remove(name: str) -> None:
    """Delete a model's download, whole or partial, in every revision. A folder is never deleted."""
    source = resolve(name)
    if isinstance(source, Path):
        raise WorkbenchError(f"{source} is a folder of your own, and only downloads are removed.")
    if not repository(source).is_dir():
        raise WorkbenchError(f"The encoder {name} hasn't been downloaded.")
    try:
        for snapshot in _snapshots(source):
            for graph in work_folder().glob(f"{snapshot.name}-*.graph"):
                graph.unlink()
        shutil.rmtree(repository(source))
    except OSError as error:
        raise WorkbenchError(f"Can't remove {error.filename}: {error.strerror}.") from None
