"""JSON whose spans count tokens, and the other shapes in which scripts save spans."""

import json
import random

import pytest

from tests.formats.files import read, refusal
from workbench.corpus.errors import WorkbenchError

WORDS = ["Mira", "Holt", "left", "Varn", "."]
TEXT = "Mira Holt left Varn."
SPANS = ["Mira Holt/PER", "Varn/LOC"]
EXCLUSIVE = [{"type": "PER", "start": 0, "end": 2}, {"type": "LOC", "start": 3, "end": 4}]


@pytest.mark.parametrize(
    "record",
    [
        {"tokens": WORDS, "entities": EXCLUSIVE, "relations": []},
        {"text": WORDS, "entities": EXCLUSIVE},
        {"text": TEXT, "tokens": WORDS, "entities": EXCLUSIVE},
        {"tokenized_text": WORDS, "ner": [[0, 1, "PER"], [3, 3, "LOC"]]},
        {"words": WORDS, "spans": [[0, 1, "PER"], [3, 3, "LOC"]]},
        {
            "sentence": WORDS,
            "ner": [{"index": [0, 1], "type": "PER"}, {"index": [3], "type": "LOC"}],
        },
        {
            "sentence": TEXT,
            "tokens": WORDS,
            "mentions": [
                {"entity_type": "PER", "start": 0, "end": 1, "text": "Mira Holt"},
                {"entity_type": "LOC", "start": 3, "end": 3, "text": "Varn"},
            ],
        },
    ],
)
def test_offsets_may_count_tokens(record):
    result = read(json.dumps([record]))
    assert (result.tokens, result.spans()) == ([WORDS], SPANS)
    assert "counting tokens" in result.notes
    assert read(json.dumps([record]), offsets=result.options.offsets).spans() == SPANS


def test_where_nothing_shows_how_spans_end_the_note_offers_the_other_way():
    text = json.dumps({"tokens": WORDS, "entities": [[0, 1, "PER"]]})
    assert read(text).spans() == ["Mira/PER"]
    assert 'choose the offsets "inclusive"' in read(text).notes
    assert read(text, offsets="inclusive").spans() == ["Mira Holt/PER"]


def test_offsets_that_fit_the_characters_count_characters():
    text = json.dumps({"text": TEXT, "tokens": WORDS, "entities": [[0, 4, "PER"]]})
    assert read(text).spans() == ["Mira/PER"]


def test_a_rejected_span_of_tokens_is_not_gold():
    spans = [EXCLUSIVE[0], EXCLUSIVE[1] | {"answer": "reject"}]
    assert read(json.dumps({"tokens": WORDS, "spans": spans})).spans() == SPANS[:1]


def test_a_span_past_the_tokens_is_an_error():
    lines = [{"tokens": WORDS, "entities": x} for x in (EXCLUSIVE, [[4, 9, "PER"]])]
    assert "line 2: expected a span within the 5 tokens" in refusal(
        "\n".join(map(json.dumps, lines))
    )


def test_damaged_records_are_read_or_refused():
    rng = random.Random(0)
    odd = [None, -1, 99, True, "x", "", [], {}, [[]], [1, 2], [""], {"index": [0, 2], "type": "A"}]
    refused = 0
    for _ in range(300):
        lines = json.loads(json.dumps([{"tokens": WORDS, "entities": EXCLUSIVE}] * 2))
        record = rng.choice(lines)
        part = rng.choice([record, record["tokens"], record["entities"], record["entities"][0]])
        part[rng.choice(list(part) if isinstance(part, dict) else [0, 1])] = rng.choice(odd)
        try:
            read(json.dumps(lines))
        except WorkbenchError:
            refused += 1
    assert 0 < refused < 300


@pytest.mark.parametrize(
    "record",
    [
        {"text": TEXT, "label": {"PER": {"Mira Holt": [[0, 8]]}, "LOC": {"Varn": [[15, 18]]}}},
        {
            "text": TEXT,
            "found": [{"type": "PER", "char_span": [0, 9]}, {"type": "LOC", "char_span": [15, 19]}],
        },
        {
            "source": TEXT,
            "masked": "[PERSON_NUMBER_1] left [LOCATION_1].",
            "spans": [
                {
                    "entity_type": "PER",
                    "value": "Mira Holt",
                    "start_position": 0,
                    "end_position": 9,
                },
                {"entity_type": "LOC", "value": "Varn", "start_position": 15, "end_position": 19},
            ],
        },
    ],
)
def test_other_shapes_of_character_offsets(record):
    assert read(json.dumps(record)).spans() == SPANS


def test_tags_that_are_not_read_are_noted():
    assert '"slots" holds no spans' in read('{"text": "Mira sang", "slots": "B-PER O"}').notes
    beside = json.dumps({"tokens": WORDS, "mentions": [[15, 19, "LOC"]]})
    assert '"mentions" wasn\'t read' in read(beside).notes


def test_a_file_to_be_tagged_may_have_its_words_under_gliner_s_key():
    text = json.dumps({"tokenized_text": WORDS, "ner": [[3, 3, "LOC"]]})
    assert read(text, untagged=True, keep_source_tags=True).tokens == [WORDS]


def test_sentences_under_one_key_get_advice():
    text = json.dumps({"version": 1, "data": [{"tokens": WORDS}] * 2})
    assert 'Save the list under "data" as the whole file' in refusal(text)


def test_a_sentence_may_be_a_list_of_objects_for_its_words():
    words = [
        {"id": 1, "text": "Mira", "upos": "PROPN", "ner": "S-PER"},
        {"id": [2, 3], "text": "can't"},
        {"id": 2, "text": "ca", "upos": "AUX", "ner": "O"},
        {"id": 3, "text": "n't", "upos": "PART", "ner": "O"},
    ]
    result = read(json.dumps([words, words[:1]], indent=1))
    assert result.shown == "Mira/PROPN ca/AUX n't/PART | Mira/PROPN"
    assert result.spans("ner") == ["Mira/PER"] * 2
    assert read(json.dumps([words[1:]])).shown == "ca/AUX n't/PART"
    assert read(json.dumps([[{"text": "[", "upos": "PUNCT"}]])).shown == "[/PUNCT"
