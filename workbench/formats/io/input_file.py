"""A file being read: its bytes, its text in pieces and in lines, and errors that name it."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, cast

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import can_seek
from workbench.corpus.limits import MAX_FILE_BYTES, MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS
from workbench.corpus.progress import Progress
from workbench.corpus.text.words import Tokeniser
from workbench.corpus.wording import quoted
from workbench.formats.io.encodings import (
    as_typed,
    declared_encoding,
    guess_encoding,
    marked_encoding,
    named_encoding,
)
from workbench.formats.notes import Notes

PIECE_BYTES = 1 << 17
PEEK_BYTES = 1 << 26
MAX_WHOLE_BYTES = 1 << 27
"""The most for a file that is held in memory whole."""
_SPOOLED_BYTES = 1 << 23
MAX_RECORD_CHARACTERS = 1 << 24
"""The most that one line, one sentence's lines or one JSON record may hold."""
UNCHECKED_CHARACTERS = MAX_SENTENCE_TOKENS
"""A sentence this short is within every limit, so readers save the time of checking it."""

# Two carriage returns and a line feed are what Windows makes of a CRLF written as text.
_LINE = re.compile(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n)|[^\r\n]+")
_UNREADABLE = re.compile("[\0\ud800-\udfff]")
_ENCODING_HINT = "If it is text, choose its encoding or save it as UTF-8."


def split_lines(text: str) -> list[str]:
    """Lines with their ends. Only LF, CRLF and CR end a line."""
    if "\r\r\n" in text:
        return _LINE.findall(text)
    return io.StringIO(text, newline="").readlines()


def count_line_ends(text: str) -> int:
    if "\r" not in text:
        return text.count("\n")
    return text.count("\n") + text.count("\r") - text.count("\r\n") - text.count("\r\r\n")


class InputFile:
    """A path, or a stream that may be readable only once. A stream is never closed."""

    def __init__(
        self,
        source: Path | BinaryIO,
        encoding: str | None = None,
        progress: Progress | None = None,
        lines_before: int = 0,
        stream: BinaryIO | None = None,
    ) -> None:
        """`stream` has the bytes of a path that isn't to be opened."""
        self.path = source if isinstance(source, Path) else None
        self.suffix = self.path.suffix.lower() if self.path else ""
        self.name = as_typed(self.path.name) if self.path else "standard input"
        self._lines_before = lines_before
        self.notes = Notes(self.name)
        self.progress = progress or Progress()
        self.chosen_encoding = encoding
        self.to_be_completed = False
        """Whether a model will fill in the unknown tags, so that a span may start among them."""
        self.tokeniser: Tokeniser | None = None
        """Finds the words of its raw text, in place of the rules."""
        self.opened = ExitStack()
        """What a reader opened, to be closed with the file."""
        try:
            if isinstance(source, Path):
                source = stream or self.opened.enter_context(source.open("rb"))
            self.stream: BinaryIO = source
        except (OSError, ValueError) as error:
            raise self._unreadable(error) from error
        try:
            self.seekable = can_seek(self.stream)
            self._origin = self.stream.tell() if self.seekable else 0
            self.size = self.stream.seek(0, io.SEEK_END) - self._origin if self.seekable else 0
            self.check_size(self.size)
            self.head = self._read(0)
        except (OSError, WorkbenchError) as error:
            self.close()
            if isinstance(error, OSError):
                raise self._unreadable(error) from error
            raise

    @property
    def is_archive(self) -> bool:
        """Whether it is a zip file, as a workbook is."""
        return self.head.startswith(b"PK\x03\x04")

    def close(self) -> None:
        self.opened.close()

    def become(self, contents: Iterable[bytes]) -> None:
        """Read on from a temporary file of these bytes, as if they were the file's own."""
        copy = self.opened.enter_context(SpooledTemporaryFile(_SPOOLED_BYTES))  # noqa: SIM115
        try:
            for data in contents:
                copy.write(data)
                self.check_size(copy.tell())
        except OSError as error:
            raise self._unreadable(error) from error
        self.stream, self.seekable = cast(BinaryIO, copy), True
        self._origin, self.size = 0, copy.tell()
        self.head = self._read(0)

    def make_seekable(self) -> None:
        """For a reader that has to go through a pipe more than once."""
        if not self.seekable:
            self.become(self._bytes(peek=False))

    def rewound(self) -> BinaryIO:
        self.stream.seek(self._origin)
        return self.stream

    @contextmanager
    def looking_ahead(self) -> Iterator[None]:
        """For a first pass, whose notes and progress the reading proper would repeat."""
        _ = self.encoding  # Its note is made only once.
        notes, progress = self.notes, self.progress
        self.notes, self.progress = Notes(), progress.silent()
        try:
            yield
        finally:
            self.notes, self.progress = notes, progress

    def whole_text(self, remedy: str) -> str:
        self.make_seekable()
        if self.size > MAX_WHOLE_BYTES:
            raise self.error(0, f"at most {MAX_WHOLE_BYTES >> 20} MB", "more", remedy)
        return "".join(self.pieces())

    def error(self, line: int, expected: str, found: str, remedy: str = "") -> WorkbenchError:
        """`line` is 0 for the file as a whole."""
        place = f"{self.name}, line {line + self._lines_before}" if line else self.name
        return WorkbenchError(f"{place}: expected {expected}, found {found}. {remedy}".rstrip())

    def check_size(self, size: int) -> None:
        if size > MAX_FILE_BYTES:
            limit = f"at most {MAX_FILE_BYTES >> 30} GB"
            raise self.error(0, limit, "more than that", "Split it into smaller files.")

    def check_sentence(self, line: int, tokens: int) -> None:
        if tokens > MAX_SENTENCE_TOKENS:
            limit = f"at most {MAX_SENTENCE_TOKENS:,} tokens in the sentence that starts here"
            raise self.error(line, limit, "more", "Sentence breaks may be missing.")

    def check_tokens(self, lines: Sequence[int], tokens: Sequence[str]) -> None:
        """`lines` has the line of each token."""
        self.check_sentence(lines[0] if lines else 0, len(tokens))
        if all(tokens) and len("".join(tokens)) <= MAX_TOKEN_CHARACTERS:
            return
        for line, token in zip(lines, tokens, strict=True):
            if len(token) > MAX_TOKEN_CHARACTERS:
                limit = f"a token of at most {MAX_TOKEN_CHARACTERS:,} characters"
                raise self.error(line, limit, f"a longer one, {quoted(token)}")
            if not token:
                raise self.error(line, "a token", "nothing in its place")

    def check_record(self, line: int, characters: int) -> None:
        if characters > MAX_RECORD_CHARACTERS:
            limit = f"at most {MAX_RECORD_CHARACTERS:,} characters in a line or record"
            raise self.error(line, limit, "more", "Line or sentence breaks may be missing.")

    @cached_property
    def encoding(self) -> str:
        marked = marked_encoding(self.head)
        if self.chosen_encoding:
            named = named_encoding(self.chosen_encoding)
            return marked if marked and marked.startswith(named) else named
        if marked:
            return marked
        pieces = self._bytes(peek=True)
        # A piece that is all ASCII says nothing, and leaves the next to start on a character.
        telling = next((piece for piece in pieces if not piece.isascii()), b"")
        encoding = guess_encoding(telling + next(pieces, b""))
        if encoding != "utf-8" and (declared := declared_encoding(self.head)):
            return declared
        if encoding is None:
            raise self.error(0, "text", "bytes in no known encoding", _ENCODING_HINT)
        if encoding != "utf-8":
            words = telling.decode(encoding, "ignore").split()
            example = next((word for word in words if not word.isascii()), "")
            self.notes.add(
                f"The encoding isn't UTF-8 and was guessed to be {encoding}. "
                f"If {quoted(example)} looks wrong, choose another"
            )
        return encoding

    @cached_property
    def sample(self) -> str:
        """The text that guesses are made from: the whole lines of the first piece."""
        text = next(self.pieces(peek=True), "")
        if len(self.head) < PIECE_BYTES:
            return "".join(self.pieces(peek=True))
        return text[: max(text.rfind("\n"), text.rfind("\r")) + 1] or text

    def pieces(self, peek: bool = False) -> Iterator[str]:
        """The text without its byte-order mark. No piece ends inside a CRLF.

        A peek is a look ahead that can be repeated. It covers the first 64 MB of a file, but
        only the first piece of a stream. It may stop inside a line.
        """
        decoder = codecs.getincrementaldecoder(self.encoding)()
        line, held, started = 1, "", False
        for data in self._bytes(peek):
            try:
                text = held + decoder.decode(data, final=not data)
            except UnicodeError as error:
                raise self._undecodable(error, line, held) from error
            if text and not started:
                text, started = text.lstrip("\ufeff"), True
            unicode = self.encoding.startswith(("utf-8", "utf-16", "utf-32"))
            if ("\0" in text or not unicode) and (bad := _UNREADABLE.search(text)):
                line += count_line_ends(text[: bad.start()])
                raise self.error(line, "text", "binary data", _ENCODING_HINT)
            keep = min(len(text) - len(text.rstrip("\r")), 2) if data else 0
            text, held = text[: len(text) - keep], text[len(text) - keep :]
            line += count_line_ends(text)
            if text:
                yield text

    def lines(self, peek: bool = False) -> Iterator[str]:
        """Each line, with its end."""
        done, waiting = 0, 0
        parts: list[str] = []
        for piece in self.pieces(peek):
            cut = max(piece.rfind("\n"), piece.rfind("\r")) + 1
            if cut:
                lines = split_lines("".join([*parts, piece[:cut]]))
                done, waiting, parts = done + len(lines), 0, []
                yield from lines
            parts.append(piece[cut:])
            waiting += len(piece) - cut
            self.check_record(done + 1, waiting)
        if waiting and (self.peek_sees_all or not peek):
            yield "".join(parts)

    @property
    def peek_sees_all(self) -> bool:
        return len(self.head) < PIECE_BYTES or (self.seekable and self.size <= PEEK_BYTES)

    def _bytes(self, peek: bool) -> Iterator[bytes]:
        """Pieces from the start, and an empty one if the end is reached."""
        data, position = self.head, 0
        while data:
            yield data
            position += len(data)
            if len(data) < PIECE_BYTES:
                break
            if peek:
                self.progress.check()
                if not self.peek_sees_all and (not self.seekable or position >= PEEK_BYTES):
                    return
            else:
                self.progress.stage(f"Reading {self.name}", position if self.size else 0, self.size)
            data = self._read(position)
        yield b""

    def _read(self, position: int) -> bytes:
        try:
            if self.seekable:
                self.stream.seek(self._origin + position)
            data = b""
            while len(data) < PIECE_BYTES and (more := self.stream.read(PIECE_BYTES - len(data))):
                data += more
        except OSError as error:
            raise self._unreadable(error) from error
        return data

    def _unreadable(self, error: Exception) -> WorkbenchError:
        cause = getattr(error, "strerror", None) or error
        return WorkbenchError(f"Can't read {self.path or self.name}: {cause}.")

    def _undecodable(self, error: UnicodeError, line: int, held: str) -> WorkbenchError:
        found = "other bytes"
        if isinstance(error, UnicodeDecodeError):
            before = error.object[: error.start].decode(self.encoding, "ignore")
            line += count_line_ends(held + before)
            found = f"the byte 0x{error.object[error.start]:02X}"
        remedy = "The file may be damaged or mix encodings. Choose its encoding, or mend that line."
        return self.error(line, f"text in {self.encoding}", found, remedy)
