"""Past a limit a file is refused before much of it is read or held."""

import io
import tracemalloc
import zipfile

import pytest

from tests.formats.files import read, refusal
from workbench.corpus.limits import MAX_FILE_BYTES, MAX_SENTENCE_TOKENS, MAX_TOKEN_CHARACTERS


class Endless(io.RawIOBase):
    """A stream that never ends, so that only a reader that refuses early returns."""

    def __init__(self, start, unit):
        self._waiting, self._unit, self._count = start.encode(), unit, 0

    def read(self, size=-1):
        parts, length = [self._waiting], len(self._waiting)
        while length < size:
            self._count += 1
            parts.append(self._unit.replace("@", str(self._count)).encode())
            length += len(parts[-1])
        data = b"".join(parts)
        self._waiting = data[size:]
        return data[:size]


@pytest.mark.parametrize(
    ("format", "unit"),
    [
        ("conllu", "@\tdog\t_\tX\t_\t_\t_\t_\t_\t_\n"),
        ("columns", "dog\tX\n"),
        ("vertical", "dog\tX\n"),
        ("text", "dog "),
    ],
)
def test_a_sentence_without_end_is_refused_with_its_line(format, unit):
    message = refusal(Endless("\n", unit), format=format)
    assert "line 2: expected at most 10,000 tokens" in message
    assert "Sentence breaks may be missing" in message


@pytest.mark.parametrize(
    ("format", "shape"),
    [
        ("slash", lambda words: " ".join(f"{word}/X" for word in words)),
        ("columns", lambda words: "".join(f"{word}\tX\n" for word in words)),
        ("jsonl", lambda words: '{"tokens": ["' + '", "'.join(words) + '"]}'),
        ("spans", lambda words: '{"text": "' + " ".join(words) + '"}'),
        ("text", " ".join),
    ],
)
def test_the_limits_themselves_are_allowed(format, shape):
    words, token = ["dog"] * MAX_SENTENCE_TOKENS, "x" * MAX_TOKEN_CHARACTERS
    assert read(shape(words), format=format).tokens == [words]
    assert "line 1: expected at most 10,000 tokens" in refusal(shape([*words, "a"]), format=format)
    assert read(shape([token]), format=format).tokens == [[token]]
    assert "line 1: expected a token of at most" in refusal(shape([token + "x"]), format=format)


@pytest.mark.parametrize(
    ("format", "start"),
    [("conllu", ""), ("columns", ""), ("slash", ""), ("text", ""), ("jsonl", '{"tokens": ["')],
)
def test_a_line_without_end_is_refused_in_little_memory(format, start):
    tracemalloc.start()
    try:
        assert "line 1: expected" in refusal(Endless(start, "x" * 10_000), format=format)
        assert tracemalloc.get_traced_memory()[1] < 100 << 20
    finally:
        tracemalloc.stop()


def test_too_many_tags_hint_at_the_wrong_column():
    message = refusal(Endless("", "dog\tT@\n\n"))
    assert "line 10001: expected at most 5,000 different tags" in message
    assert "wrong column" in message


def test_a_huge_file_is_refused_before_it_is_read():
    class Huge(io.BytesIO):
        def seek(self, offset, whence=0):
            return MAX_FILE_BYTES + 1

        def read(self, size=-1):
            raise AssertionError("read")

    assert "at most 2 GB" in refusal(Huge())


def test_a_workbook_is_measured_unpacked():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "<w/>")
        archive.filelist[0].file_size = MAX_FILE_BYTES + 1
    assert "at most 2 GB" in refusal(stream.getvalue())


@pytest.mark.parametrize("cell", ["ab,", '"ab",', "ab\t", "ab "])
def test_a_wide_table_is_refused_at_its_first_wide_row_in_little_memory(cell):
    tracemalloc.start()
    try:
        message = refusal(Endless("", cell * 300_000 + "x\n"), format="columns")
        assert "line 1: expected at most 1,000 columns" in message
        assert tracemalloc.get_traced_memory()[1] < 30 << 20
    finally:
        tracemalloc.stop()


def test_empty_cells_and_the_words_of_a_comment_are_not_columns():
    assert read(f"word,tag{',' * 2000}\nAnn,X{',' * 2000}\n").shown == "Ann/X"
    assert read(f"# text ={' a' * 2000}\nAnn NNP\nran VBD\n").shown == "Ann/NNP ran/VBD"
