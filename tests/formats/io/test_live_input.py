import os
from threading import Timer

import pytest

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence
from workbench.formats.io import live_input
from workbench.formats.io.live_input import LiveInput
from workbench.formats.options import ReadOptions

WORD = "1\t{}" + "\t_" * 8 + "\n\n"


@pytest.fixture
def pipe(monkeypatch):
    monkeypatch.setattr(live_input, "_PAUSE", 0.02)
    reader, writer = os.pipe()
    with os.fdopen(reader, "rb") as source, os.fdopen(writer, "wb", buffering=0) as sink:
        readings = LiveInput(source.fileno(), ReadOptions()).readings(lambda: None)
        # A reader that waits for more than it should is let go, and fails its test.
        watchdog = Timer(120, sink.close)
        watchdog.start()
        yield sink, readings
        watchdog.cancel()


def sentences(reading):
    return [" ".join(item.tokens) for item in reading if isinstance(item, Sentence)]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("It rained.\n", "Good\n", ["It rained .", "Good"]),
        ('{"tokens": ["a", "b"]}\n', '{"tokens": ["c"]}\n', ["a b", "c"]),
        ("a/X b/Y\n", "c\n", ["a b", "c"]),
        ("a\tNOUN\nb\tVERB\n\n", "c\tNOUN\n\n", ["a b", "c"]),
        (WORD.format("a"), WORD.format("b"), ["a", "b"]),
    ],
)
def test_each_record_is_read_while_the_pipe_stays_open(pipe, first, second, expected):
    sink, readings = pipe
    for text, sentence in zip((first, second), expected, strict=True):
        sink.write(text.encode())
        assert sentences(next(readings)) == [sentence]
    assert not sink.closed
    sink.close()
    assert list(readings) == []


@pytest.mark.parametrize(
    ("first", "rest"),
    [
        ("a\tNOUN\n", "b\tVERB\n\n"),
        ("a\n", "b\n\n"),
        ("a ", "b\n"),
        ('{\n"tokens":\n', '["a", "b"]\n}\n'),
        ('[{"tokens": ["a", "b"]}\n', "]\n"),
    ],
)
def test_a_silence_inside_a_record_changes_nothing(pipe, first, rest):
    sink, readings = pipe
    sink.write(first.encode())
    later = Timer(0.08, lambda: (sink.write(rest.encode()), sink.close()))
    later.start()
    assert [text for reading in readings for text in sentences(reading)] == ["a b"]
    later.join()


def test_an_error_counts_the_lines_of_earlier_bursts(pipe):
    sink, readings = pipe
    sink.write(b'{"tokens": ["a"]}\n' * 2)
    assert sentences(next(readings)) == ["a", "a"]
    sink.write(b'{"tokens": 3}\n')
    with pytest.raises(WorkbenchError, match="line 3"):
        sentences(next(readings))
