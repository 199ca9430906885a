"""Reading a pipe whose writer may be waiting for an answer before it sends more.

Readers look ahead, to guess a layout and to find where a sentence ends. So where the pipe falls
silent after a whole record, it is made to seem to end, and what comes later is read as another
file of the same kind.
"""

import io
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from queue import Empty, Queue
from threading import Thread
from typing import BinaryIO, cast

from workbench.corpus import system
from workbench.corpus.errors import WorkbenchError
from workbench.formats.io.input_file import PIECE_BYTES
from workbench.formats.options import ReadOptions
from workbench.formats.reading import Reading, read_corpus

_PAUSE = 0.2
"""Seconds of silence that count while a wrong guess is possible: at the start, and in prose."""
_SHORT_PAUSE = 0.002
_WAITING_PIECES = 8
_BLANK_LINE = (b"\n\n", b"\n\r\n")


def _private(descriptor: int) -> int:
    """On Windows, a descriptor for the pipe that no library knows as standard input.

    A library such as SciPy's BLAS looks at standard input as it loads, and would wait there for
    as long as a thread is reading it.
    """
    if not system.WINDOWS:
        return descriptor
    own = os.dup(descriptor)
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), descriptor)
    return own


class LiveInput:
    """What a file descriptor delivers, as one reading for each burst."""

    def __init__(self, descriptor: int, options: ReadOptions) -> None:
        self._options = options
        self._guessed: ReadOptions | None = None
        self._pieces: Queue[bytes | OSError] = Queue(_WAITING_PIECES)
        self._waiting = self._head = self._tail = b""
        self._lines = 0
        self._ended = False
        self.paused = False
        """Whether the latest burst has ended, while the pipe hasn't."""
        # Only a thread can wait for a pipe with a time limit on every system.
        Thread(target=self._receive, args=[_private(descriptor)], daemon=True).start()

    def readings(self, before_waiting: Callable[[], object]) -> Iterator[Reading]:
        """At least one. Read each to its end before asking for the next."""
        options = self._options
        while True:
            self.paused = False
            with read_corpus(cast(BinaryIO, self), options, lines_before=self._lines) as reading:
                self._guessed = self._guessed or reading.options
                options = self._later_options(self._guessed)
                yield reading
            before_waiting()
            if not self.paused or not self._take(None):
                return

    def seekable(self) -> bool:
        return False

    def read(self, size: int) -> bytes:
        if not (self._waiting or self._ended or self.paused):
            sure = self._guessed is not None and self._guessed.format != "text"
            try:
                self._take(_SHORT_PAUSE if sure else _PAUSE)
            except Empty:
                self.paused = self._ends_a_record()
                if not self.paused:
                    self._take(None)
        data, self._waiting = self._waiting[:size], self._waiting[size:]
        self._lines += data.count(b"\n")
        if len(self._head) < PIECE_BYTES:
            self._head += data
        if data:
            self._tail = self._tail[-4:] + data[-4:]
        return data

    def _receive(self, descriptor: int) -> None:
        try:
            while data := os.read(descriptor, PIECE_BYTES):
                self._pieces.put(data)
            self._pieces.put(b"")
        except OSError as error:
            self._pieces.put(error)

    def _take(self, seconds: float | None) -> bool:
        piece = self._pieces.get(timeout=seconds)
        if isinstance(piece, OSError):
            raise piece
        self._waiting, self._ended = piece, not piece
        return bool(piece)

    def _ends_a_record(self) -> bool:
        if not self._tail.endswith(b"\n") or not self._head.strip():
            return False
        options = self._guessed or self._guess()
        if options is None or options.encoding != "utf-8":
            return False
        first_line = self._head.lstrip().partition(b"\n")[0].strip()
        blank = self._tail.endswith(_BLANK_LINE)
        if options.format in ("jsonl", "spans", "label-studio"):
            return first_line.endswith(b"}") and not first_line.startswith(b"[")
        if options.format == "conllu":
            return blank and b"global.columns" not in first_line
        if options.format == "columns":
            return blank and not options.header
        # A lone word may be the first row of a table, and `[` opens a list or one of Penn's chunks.
        whole = b" " in first_line or not first_line.isascii() or self._options.format is not None
        chunked = first_line.startswith((b"[", b"=", b"*x*", b"{", b"<"))
        return options.format in ("text", "slash") and (blank or whole) and not chunked

    def _guess(self) -> ReadOptions | None:
        try:
            with read_corpus(io.BytesIO(self._head), self._options) as reading:
                return reading.options
        except WorkbenchError:
            return None  # If the fault is real, the reader will come to it.

    def _later_options(self, first: ReadOptions) -> ReadOptions:
        """The layout stays. What depends on the tags or the sentences is guessed again."""
        given = self._options
        return replace(
            first,
            layer=given.layer,
            scheme=given.scheme,
            tag_key=given.tag_key,
            text_mode=given.text_mode,
            offsets=given.offsets,
            tag_column=first.tag_column if first.format == "columns" else given.tag_column,
        )
