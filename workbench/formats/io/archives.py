"""The files of a folder or of a zip archive. One in an archive has a path as in `a.zip/b.txt`."""

import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, cast

from workbench.corpus.errors import Cancelled, WorkbenchError
from workbench.corpus.limits import MAX_FILE_BYTES
from workbench.formats.options import TOKENS_SUFFIX

MAX_EXPANSION = 200
"""How many times its own size a large file may unpack to. Real text gives 3 to 30."""
ANY_EXPANSION_BYTES = 1 << 27

NOT_A_CORPUS = re.compile(
    r"(?i)\..*|~\$.*|.*~|__MACOSX|Thumbs\.db|desktop\.ini|.*\.workbench([.-].*)?"
    r"|(README|LICEN[CS]E|CONTRIBUTING)(\.(md|txt|rst))?|(annotation|visual|tools|kb_shortcuts)\.conf"
    rf"|.*{re.escape(TOKENS_SUFFIX)}"
)
_DOCUMENT_PARTS = ("[Content_Types].xml", "mimetype", "xl/workbook.xml", "word/document.xml")


def natural_order(name: str) -> tuple[str, str]:
    """Puts `part2` before `part10`."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def check_unpacked(name: str, size: int, packed: int) -> None:
    """Refuse what has unpacked to `size` bytes from `packed`, if that is past a limit."""
    if size > MAX_FILE_BYTES:
        limit, remedy = f"{MAX_FILE_BYTES >> 30} GB", "Split it into smaller files."
    elif size > max(ANY_EXPANSION_BYTES, MAX_EXPANSION * packed):
        limit, remedy = f"{MAX_EXPANSION} times its size", "If that is right, unpack it first."
    else:
        return
    raise WorkbenchError(f"{name}: expected at most {limit} when unpacked, found more. {remedy}")


@contextmanager
def damage_reported(name: str) -> Iterator[None]:
    """Each decompressor has errors of its own, and zipfile lets those of its parts through."""
    try:
        yield
    except (WorkbenchError, Cancelled):
        raise
    except Exception as error:
        cause = getattr(error, "strerror", None) or str(error)[:80] or type(error).__name__
        raise WorkbenchError(
            f"{name}: expected a whole compressed file, found one that can't be unpacked "
            f"({cause}). It may be damaged or cut short."
        ) from error


@dataclass(frozen=True, slots=True)
class Archive:
    """A zip file. It may be a workbook or another document, whose parts aren't files to import."""

    name: str
    zip: zipfile.ZipFile
    members: dict[Path, zipfile.ZipInfo]

    @classmethod
    def of(cls, stream: IO[bytes], name: str) -> "Archive":
        with damage_reported(name):
            packed = stream.seek(0, io.SEEK_END)
            opened = zipfile.ZipFile(stream)
        members: dict[Path, zipfile.ZipInfo] = {}
        for member in opened.infolist():
            # No name may lead out of the archive, on any system.
            parts = [part for part in re.split(r"[/\\:]", member.filename) if part.strip(".")]
            if not parts or member.filename.endswith(("/", "\\")):
                continue
            if members.setdefault(Path(*parts), member) is not member:
                raise WorkbenchError(f"{name} holds two files named {parts[-1]}. Unpack it first.")
        # zipfile never gives more of a member than its declared size.
        check_unpacked(name, sum(member.file_size for member in members.values()), packed)
        return cls(name, opened, members)

    @property
    def is_document(self) -> bool:
        return any(Path(part) in self.members for part in _DOCUMENT_PARTS)

    def corpus_files(self) -> list[Path]:
        wanted = (one for one in self.members if not any(map(NOT_A_CORPUS.fullmatch, one.parts)))
        return sorted(wanted, key=lambda path: list(map(natural_order, path.parts)))

    def open(self, path: Path) -> IO[bytes]:
        member = self.members[path]
        if member.flag_bits & 1:
            raise WorkbenchError(f"{self.name} needs a password. Unpack it first.")
        # With any other method, zipfile unpacks a block of any size in memory.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise WorkbenchError(f"{self.name} is packed by an unusual method. Unpack it first.")
        with damage_reported(self.name):
            return self.zip.open(member)


class _Reopened(io.RawIOBase):
    """A file that is open only during each read, so that a cached archive locks nothing."""

    def __init__(self, path: Path, size: int) -> None:
        self._path, self._size, self._position = path, size, 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise OSError("it is too short")
        self._position = position
        return position

    def read(self, size: int = -1) -> bytes:
        with self._path.open("rb") as stream:
            stream.seek(self._position)
            data = stream.read(min(size, self._size))
        self._position += len(data)
        return data


@lru_cache(2)  # Or the list of members would be parsed again for each of them.
def _archive(path: Path, size: int, changed: int) -> Archive | None:
    stream = _Reopened(path, size)
    if stream.read(4) != b"PK\x03\x04":
        return None
    return Archive.of(cast(IO[bytes], stream), path.name)


def archive_at(path: Path) -> Archive | None:
    """The archive that a file is, if it is one that can be listed."""
    try:
        status = path.stat()
        found = _archive(path, status.st_size, status.st_mtime_ns) if path.is_file() else None
    except (OSError, ValueError, WorkbenchError):
        return None  # Whatever is wrong is said when the file is opened.
    return None if found is None or found.is_document else found


def member_at(path: Path) -> tuple[Archive, Path] | None:
    """The archive that a path leads into, and the path within it."""
    outer = next(filter(os.path.exists, (path, *path.parents)), path)
    archive = None if outer == path else archive_at(outer)
    if archive is None or path.relative_to(outer) not in archive.members:
        return None
    return archive, path.relative_to(outer)


def is_file(path: Path) -> bool:
    return os.path.isfile(path) or member_at(path) is not None  # noqa: PTH113


def files_in(path: Path) -> Iterator[Path]:
    """The corpus files in and under a folder or an archive. Any other path stands for itself."""
    if archive := archive_at(path):
        yield from (path / member for member in archive.corpus_files())
    elif not os.path.isdir(path):  # noqa: PTH112
        yield path
    else:
        try:
            for inner in sorted(path.iterdir(), key=lambda inner: natural_order(inner.name)):
                folder = inner.is_dir() and not inner.is_symlink()
                if (folder or inner.is_file()) and not NOT_A_CORPUS.fullmatch(inner.name):
                    yield from files_in(inner)
        except OSError as error:
            where = error.filename or path
            raise WorkbenchError(f"Can't read {where}: {error.strerror}.") from error
