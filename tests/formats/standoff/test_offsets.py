"""Offsets that are counted in another way than in characters from 0."""

import pytest

from tests.formats.files import read
from tests.formats.standoff.test_standoff import record

TEXTS = [
    ("Hello there.\r\nGood day 😀.\r\nCafé Åse: Mira Holt sells plums.", "Mira Holt"),
    ("Olá.\r\nSo 😀 😀 it went.\r\nThe Varn Choir sang.", "Varn Choir"),
]


def units(text):
    return len(text.encode("utf-16-le")) // 2


COUNTS = {
    "characters": (len, 0, 0),
    "utf-16": (units, 0, 0),
    "bytes": (lambda text: len(text.encode()), 0, 0),
    "crlf-once": (lambda text: len(text) - text.count("\r"), 0, 0),
    "inclusive": (len, 0, -1),
    "from-1": (len, 1, 1),
    "from-1-inclusive": (len, 1, 0),
}


@pytest.mark.parametrize("name", COUNTS)
def test_the_convention_that_fits_is_used_and_named(name):
    length, early, late = COUNTS[name]
    lines = ""
    for text, words in TEXTS:
        start = length(text[: text.index(words)])
        lines += record(text, label=[[start + early, start + len(words) + late, "X"]])
    result = read(lines)
    assert (result.options.offsets, result.spans()) == (name, ["Mira Holt/X", "Varn Choir/X"])
    assert ("and were read so" in result.notes) == (name != "characters")
    assert "split" not in result.notes


def test_one_span_can_show_that_a_crlf_counts_once():
    text = "Hello there.\r\nGood day.\r\nMira Holt sells plums."
    assert read(record(text, label=[[23, 32, "PER"]])).shown == (
        "Hello/O there/O ./O | Good/O day/O ./O | Mira/B-PER Holt/I-PER sells/O plums/O ./O"
    )


def test_a_text_that_lost_its_carriage_returns_is_read_by_the_old_offsets():
    text = "Hello there.\nGood day.\nMira Holt sells plums."
    assert read(record(text, label=[[25, 34, "PER"]])).spans() == ["Mira Holt/PER"]


def test_a_few_spans_on_parts_of_words_shift_nothing():
    lines = record("Annas dog", label=[[0, 4, "PER"]]) + record(label=[[0, 7, "PER"]]) * 3
    assert read(lines).spans() == ["Anna/PER", *["Ann Lee/PER"] * 3]


def test_offsets_that_fit_no_convention_are_reported():
    lines = record("Marianne Holtermann sells", label=[[3, 13, "PER"]]) * 3
    assert "Most spans start or end inside a word" in read(lines).notes


def test_one_span_that_quotes_its_text_settles_the_convention():
    result = read(record(spans=[{"start": 0, "end": 2, "label": "PER", "text": "Ann"}]))
    assert (result.options.offsets, result.spans()) == ("inclusive", ["Ann/PER"])
    assert "isn't clear" not in result.notes


@pytest.mark.parametrize(
    "span",
    [
        '["PER", 1, 3]',
        '{"span": [1, 3], "type": "PER", "name": "米拉"}',
        '{"offset": 1, "length": 2, "category": "PER"}',
        '{"start_idx": 1, "end_idx": 2, "type": "PER", "entity": "米拉"}',
    ],
)
def test_other_spellings_of_a_span(span):
    assert read(f'{{"text": "是米拉的", "entities": [{span}]}}').spans() == ["米 拉/PER"]
