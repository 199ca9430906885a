"""Opening a file for what it holds: a compressed file, an archive's member or a Word document."""

import bz2
import gzip
import io
import lzma
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, BinaryIO

from workbench.corpus.progress import Progress
from workbench.corpus.wording import counted
from workbench.formats.io.archives import Archive, check_unpacked, damage_reported, member_at
from workbench.formats.io.input_file import PIECE_BYTES, InputFile
from workbench.formats.io.word_text import WORD_BODY, word_text

_DECOMPRESSORS: dict[tuple[bytes, ...], Callable[[Any], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\0",): lzma.open,
}
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_MOST_WRAPPINGS = 3


def open_file(
    source: Path | BinaryIO,
    encoding: str | None = None,
    progress: Progress | None = None,
    lines_before: int = 0,
) -> InputFile:
    member = member_at(source) if isinstance(source, Path) else None
    file = InputFile(source, encoding, progress, lines_before, io.BytesIO() if member else None)
    try:
        packed = file.size
        if member:
            packed = member[0].members[member[1]].compress_size
            file.become(_pieces(file, member[0].open(member[1]), packed))
        wrappings = 0
        while _unwrap(file, packed):
            if (wrappings := wrappings + 1) > _MOST_WRAPPINGS:
                raise file.error(0, "a corpus", "archives within archives", "Unpack them first.")
    except BaseException:
        file.close()
        raise
    return file


def _unwrap(file: InputFile, packed: int) -> bool:
    """Replace the file's bytes by those that they hold, if they are packed."""
    decompress = next((f for mark, f in _DECOMPRESSORS.items() if file.head.startswith(mark)), None)
    if decompress is None and not file.is_archive:
        return False
    file.make_seekable()
    packed = packed or file.size
    if decompress is not None:
        file.become(_pieces(file, decompress(file.rewound()), packed))
        if file.path and file.suffix in _PACKED_SUFFIXES:
            file.suffix = Path(file.path.stem).suffix.lower()
        return True
    archive = Archive.of(file.stream, file.name)
    if Path(WORD_BODY) in archive.members:
        body = _pieces(file, archive.open(Path(WORD_BODY)), packed)
        file.become(line.encode() for line in word_text(file, body))
        file.chosen_encoding = "utf-8"
        return False
    if archive.is_document:
        return False
    members = archive.corpus_files()
    if len(members) != 1:
        remedy = f"Import it, or name one as in {file.name}/{members[0]}." if members else ""
        raise file.error(0, "one file in the archive", counted(len(members), "file"), remedy)
    file.become(_pieces(file, archive.open(members[0]), packed))
    file.suffix = members[0].suffix.lower()
    return True


def _pieces(file: InputFile, stream: IO[bytes], packed: int) -> Iterator[bytes]:
    size = 0
    with damage_reported(file.name), stream:
        while data := stream.read(PIECE_BYTES):
            file.progress.check()
            check_unpacked(file.name, size := size + len(data), packed)
            yield data
