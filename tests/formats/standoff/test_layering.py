"""Spans that nest or cross, in every format of offsets."""

import json
import random
from itertools import combinations

import pytest

from tests.formats.files import read, refusal
from tests.formats.standoff.test_standoff import record
from workbench.corpus.limits import MAX_SPAN_DEPTH
from workbench.corpus.spans import Span
from workbench.formats.options import WriteOptions
from workbench.formats.standoff.layering import lay_out
from workbench.formats.writing import write_corpus

NESTED = [[0, 7, "PER"], [4, 7, "NAME"], [12, 16, "ORG"], [12, 16, "LOC"]]
CROSSING = [[4, 7, "NAME"], [0, 11, "PER"], [8, 16, "LOC"]]
FILES = {"spans": "a.jsonl", "doccano": "a.jsonl", "prodigy": "a.jsonl"}
FILES |= {"label-studio": "a.json", "brat": "a.ann"}


def test_nested_spans_share_a_layer_and_of_two_alike_the_first_is_the_outer():
    result = read(record(label=NESTED))
    assert result.spans() == ["Ann Lee/PER", "Lee/NAME", "Rome/ORG", "Rome/LOC"]
    assert (result.kinds, result.notes) == ({"tags": "span"}, "")


def test_of_crossing_spans_the_shorter_goes_to_a_further_layer():
    result = read(record(label=CROSSING), layer="names")
    assert result.spans("names") == ["Ann Lee saw/PER", "Lee/NAME"]
    assert result.spans("names (overlapping)") == ["saw Rome/LOC"]
    assert result.tags()[0][3:] == [None, "O"]
    assert 'put on the layer "names (overlapping)" (LOC "saw Rome" on line 1)' in result.notes


@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("spans", [NESTED, CROSSING])
def test_every_span_comes_back_from_an_export(tmp_path, format, spans):
    first, path = read(record(label=spans)), tmp_path / FILES[format]
    notes = write_corpus(first.items, first.layers, path, WriteOptions(format))
    assert [note[:18] for note in notes] == ["Some spans overlap"] * (
        format in ("doccano", "prodigy")
    )
    again = read(path)
    assert again.layers == first.layers
    assert [one.tags for one in again.sentences] == [one.tags for one in first.sentences]


def test_the_format_spans_lists_every_level():
    assert json.loads(read(record(label=NESTED)).written())["entities"] == NESTED


def test_spans_nested_too_deep_go_to_a_further_layer_until_there_are_too_many():
    spans = [[0, 3, f"T{number}"] for number in range(200)]
    result = read(record(label=spans[: MAX_SPAN_DEPTH + 1]))
    assert [len(result.spans(name)) for name in result.kinds] == [MAX_SPAN_DEPTH, 1]
    assert "line 1: expected spans that fit on 21 layers" in refusal(record(label=spans))


def test_a_span_is_moved_only_past_layers_on_which_it_would_cross_another():
    chance = random.Random(1)
    for _ in range(200):
        places = (sorted(chance.sample(range(12), 2)) for _ in range(MAX_SPAN_DEPTH))
        spans = [Span(start, end, str(n)) for n, (start, end) in enumerate(places)]
        layers = lay_out(spans)
        assert sorted(span for layer in layers for span in layer) == sorted(spans)
        assert not any(a.crosses(b) for layer in layers for a, b in combinations(layer, 2))
        for earlier, later in combinations(layers, 2):
            assert all(any(map(span.crosses, earlier)) for span in later)
