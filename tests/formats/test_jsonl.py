"""JSON Lines of tokens and tags."""

import io
import json

import pytest

from tests.formats.files import SPAN_LAYER, WORDS, corpus, read, refusal, write
from workbench.formats.jsonl import writer
from workbench.formats.options import TagNamesNeeded, WriteOptions
from workbench.formats.writing import write_corpus


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def test_null_or_no_tags_is_unknown():
    text = lines({"tokens": ["Dogs", "bark"], "tags": ["NOUN", None]}, {"tokens": ["Hi"]})
    assert read(text).shown == "Dogs/NOUN bark | Hi"


def test_a_json_array_reads_like_lines():
    records = [{"tokens": ["a"], "tags": ["X"]}, {"tokens": ["b"], "tags": ["Y"]}]
    assert read(json.dumps(records, indent=2)).shown == "a/X | b/Y"


def test_hugging_face_keys_become_layers():
    text = lines({"id": "7", "tokens": ["Ann"], "pos_tags": ["NNP"], "ner_tags": ["B-PER"]})
    result = read(text)
    assert (result.layers[0], result.tags("pos_tags")) == (SPAN_LAYER, [["NNP"]])
    assert read(text, tag_key="pos_tags").shown == "Ann/NNP"
    assert json.loads(result.written())["id"] == "7"


def test_integer_tags_need_their_names():
    text = lines({"tokens": ["Ann", "ran", "x"], "ner_tags": [1, 0, -100]})
    with pytest.raises(TagNamesNeeded, match="ner_tags"):
        read(text)
    assert read(text, tag_names=("O", "B-PER")).shown == "Ann/B-PER ran/O x"
    assert "a tag from 0 to 0" in refusal(text, tag_names=("O",))
    assert read(text, untagged=True).shown == "Ann ran x"


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ('{"tokens": ["a", "b"], "tags": ["X"]}', "expected 2 tags"),
        ('{"tokens": ["a", 1.10]}', "expected a token in quotation marks, found 1.1"),
        ('{"tokens": "a b"}', 'expected a list of "tokens"'),
        ('{"tokens": ["a"', "expected valid JSON"),
        ('{"tokens": ["\\ud83d"]}', "expected text"),
        ('{"tokens": ' + "[" * 100_000, "expected ordinary JSON"),
    ],
    ids=range(6),
)
def test_a_faulty_record_is_refused_with_its_line(second, message):
    assert f"line 2: {message}" in refusal(lines({"tokens": ["a"], "tags": ["X"]}) + second + "\n")


def test_probabilities_are_asked_for_as_each_sentence_is_written():
    stream, sizes = io.BytesIO(), []

    def probabilities(sentence):
        sizes.append(stream.getvalue().count(b"\n"))
        return [{"X": 1.0}] * len(sentence.tokens)

    items = corpus("a/X | b")
    write_corpus(items, [WORDS], stream, WriteOptions("jsonl"), probabilities=probabilities)
    assert sizes == [0, 1]
    assert json.loads(stream.getvalue().splitlines()[1]) == {
        "tokens": ["b"],
        "tags": [None],
        "probabilities": [{"X": 1.0}],
    }


def test_the_first_record_of_a_long_export_has_every_key(monkeypatch):
    items = corpus("a/X b/Y | c/X")
    assert "document" not in write(items, [WORDS], "jsonl")[0]
    monkeypatch.setattr(writer, "_LONG_EXPORT_BYTES", 10)
    text = write(items, [WORDS], "jsonl")[0]
    assert text.splitlines()[0].endswith('"spaces": [" ", " "], "document": "made"}')
    assert (read(text).shown, read(text).documents) == ("a/X b/Y | c/X", ["made"])


@pytest.mark.parametrize(
    "record",
    [
        '{"text": "A b", "labels": ["B-X", "O"]}',
        '{"sentence": "A b", "labels": "B-X O"}',
        '{"text": "Ab", "tags": ["B-X", "O"]}',
    ],
)
def test_a_sentence_may_be_one_string_with_a_tag_for_each_word_or_letter(record):
    assert read(record).shown == "A/B-X b/O"


def test_the_classes_of_a_text_are_not_its_tags():
    assert read('{"text": "Good plums", "labels": ["food", "praise"]}').shown == "Good plums"


@pytest.mark.parametrize("odd", ["plain", 'a"b', '", "', "a\\b", "a\x01", "é\xa0猫", "{0}"])
def test_a_line_is_just_what_the_json_library_writes(odd):
    for more in {}, {"id": [odd]}:
        for record in {"tokens": ["a", odd], "tags": ["A", "B"]}, {"tokens": ["a"], "tags": [odd]}:
            expected = json.dumps(record | more, ensure_ascii=False) + "\n"
            assert writer._line(record | more) == expected
