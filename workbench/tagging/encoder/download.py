"""Downloading an encoder. Only `fetch` leads to the network, and only a user's choice calls it."""

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from workbench.corpus.files import replacing
from workbench.corpus.progress import Progress
from workbench.corpus.wording import in_bytes
from workbench.tagging.encoder.architecture import CONFIG, read_architecture
from workbench.tagging.encoder.catalogue import short_name
from workbench.tagging.encoder.files import needed_files
from workbench.tagging.encoder.identity import EncoderId, EncoderUnavailable
from workbench.tagging.encoder.installed import (
    checksums_path,
    find,
    identify,
    locate,
    matches,
    repository,
    resolve,
)

if TYPE_CHECKING:
    from workbench.tagging.encoder.hub import RemoteFile

__all__ = ["fetch", "find"]

# How often in a row the connection may break with nothing gained.
_TRIES = 3


def fetch(name: str, progress: Progress, revision: str | None = None) -> EncoderId:
    """The encoder of this name, downloaded first if it is missing or damaged.

    A download that fails or is cancelled goes on from there the next time. Progress is in
    megabytes. With no `revision`, any that is here will do, and otherwise the latest is taken.
    """
    source = resolve(name)
    here = find(name, progress, revision)
    if here is not None:
        with suppress(EncoderUnavailable):
            locate(here, progress)
            return here
    if isinstance(source, Path):
        raise EncoderUnavailable(f"The encoder in {source} changed while it was read. Try again.")
    try:
        return _download(source, here.revision if here else revision, progress)
    except OSError as error:
        raise EncoderUnavailable(
            f"The encoder {short_name(source)} can't be saved in {repository(source)}: "
            f"{error.strerror or error}. Once that is mended, the download will go on from there."
        ) from None


def _download(name: str, revision: str | None, progress: Progress) -> EncoderId:
    from workbench.tagging.encoder import hub

    title = f"Downloading {short_name(name)} (MB)"
    progress.stage(title)
    commit, present = hub.list_files(name, revision, progress)
    files = [hub.describe_file(name, commit, f, progress) for f in needed_files(present, name)]
    snapshot = repository(name) / "snapshots" / commit
    own = checksums_path(snapshot).parent
    own.mkdir(parents=True, exist_ok=True)
    total, done = sum(file.size for file in files), 0

    def report(size: int) -> None:
        progress.stage(title, (done + size) // 10**6, -(-total // 10**6))

    with _alone(own / "download.lock", progress):
        snapshot.mkdir(parents=True, exist_ok=True)
        with replacing(checksums_path(snapshot)) as stream:
            stream.write(json.dumps({file.name: file.checksum for file in files}).encode())
        for file in files:
            path = snapshot / file.name
            if not (path.is_file() and matches(path, file.checksum, progress.silent())):
                part = own / f"{file.checksum[:16]}.part"
                _receive(file, part, report, progress)
                # Another tool's copy is a link, and what it points to is what needs mending.
                part.replace(path.resolve() if path.is_file() else path)
            done += file.size
            if file.name == CONFIG:
                # This comes first, so a model that can't be run is refused before its weights.
                read_architecture(snapshot, name)
        if revision is None:
            (repository(name) / "refs").mkdir(exist_ok=True)
            with replacing(repository(name) / "refs" / "main") as stream:
                stream.write(commit.encode())
    return identify(name, commit, snapshot)


def _receive(
    file: "RemoteFile", part: Path, report: Callable[[int], None], progress: Progress
) -> None:
    """Complete the partial file, and check it."""
    from workbench.tagging.encoder import hub

    part.touch()
    furthest = inherited = part.stat().st_size
    if (lacking := file.size - inherited - shutil.disk_usage(part.parent).free) > 0:
        raise EncoderUnavailable(
            f"The disk of {part.parent} is too full for the encoder {short_name(file.repository)}. "
            f"Free {in_bytes(lacking)} there, or set HF_HOME to a folder on another disk."
        )
    failures = 0
    while (start := part.stat().st_size) < file.size:
        try:
            with part.open("r+b") as out, closing(hub.read_file(file, start, progress)) as pieces:
                for offset, piece in pieces:
                    out.seek(offset)
                    out.write(piece)
                    report(out.tell())
                    if out.tell() > file.size:
                        break
            if part.stat().st_size == start:
                break
        except hub.Interrupted:
            failures = 0 if part.stat().st_size > furthest else failures + 1
            furthest = part.stat().st_size
            if failures == _TRIES:
                raise
    if matches(part, file.checksum, progress, remembered=False):
        return
    part.unlink()
    if not inherited:
        raise EncoderUnavailable(
            f"The encoder {short_name(file.repository)} was damaged on its way here: {file.name} "
            "doesn't match its checksum. Try again, perhaps on another network."
        )
    _receive(file, part, report, progress)


@contextmanager
def _alone(path: Path, progress: Progress) -> Iterator[None]:
    """Waits for any other download of the same model."""
    lock = FileLock(path)
    while not lock.is_locked:
        try:
            lock.acquire(timeout=0.1)
        except Timeout:
            progress.stage("Waiting for another download of this encoder")
    try:
        yield
    finally:
        lock.release()
