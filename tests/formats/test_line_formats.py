"""slash, vertical, jsonl and text."""

import io
import json

import pytest

from tests.formats.files import SPAN_LAYER, WORDS, corpus, read, refusal, write
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.tokenise import split_text
from workbench.formats.io import input_file
from workbench.formats.options import TagNamesNeeded, WriteOptions
from workbench.formats.writing import write_corpus

SKETCH = """<doc id="a&amp;b" title=R&D>
<p>
<s id="1">
<name>
Ann\tNP\tAnn
</name>
ran\tVVD\trun
<g/>
.\tSENT\t.
<\tSYM\t<unknown>
</s>
</p>
</doc>
<doc id="two">
<s>
<s>\tSYM\t<unknown>
</s>
</doc>
"""


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def test_an_item_is_split_at_its_last_separator():
    result = read("\t1\\/2/CD 3/4/NUM //SYM \\/SYM The/at dog ran/vbd\n\n\tHe/pps\n")
    assert result.tokens == [["1/2", "3/4", "/", "\\", "The", "dog", "ran"], ["He"]]
    assert result.tags()[0] == ["CD", "NUM", "SYM", "SYM", "at", None, "vbd"]


def test_underscores_separate_too():
    result = read("New_York_NP and/or_CC __SYM\n")
    assert (result.shown, result.options.separator) == ("New_York/NP and/or/CC _/SYM", "underscore")


def test_an_untagged_fraction_or_address_keeps_its_slashes():
    result = read("Add/VERB 3/4 cup/NOUN ,/PUNCT see/VERB http://a.org/b now/ADV\n")
    assert result.tokens[0][1::4] == ["3/4", "http://a.org/b"]


def test_a_word_end_that_is_unlike_the_tags_is_reported():
    assert '"and/or" on line 1' in read("a/DT b/NN c/VB d/JJ e/RB and/or\n").notes


def test_one_item_a_line_makes_sentences_between_blank_lines():
    assert read("Dogs/NOUN\nbark/VERB\n\nHi/INTJ\n").shown == "Dogs/NOUN bark/VERB | Hi/INTJ"


def test_slash_says_what_it_cannot_hold():
    items = [Document("a"), Sentence(("Hà Nội", "!"), spaces=("", " ")), *corpus("b/X")]
    text, notes = write(items, [WORDS], "slash")
    assert text == "Hà\u00a0Nội !\nb/X\n"
    assert all(word in notes for word in ("no-break space", "spacing", "documents"))


def test_vertical_markup_gives_documents_sentences_and_spacing():
    result = read(SKETCH)
    assert result.shown == "Ann/NP ran/VVD ./SENT </SYM | <s>/SYM"
    assert (result.documents, result.sentences[0].text) == (["a&b", "two"], "Ann ran. <")
    assert result.written() == SKETCH


def test_sent_may_be_the_only_sentence_mark():
    result = read("Dogs\tNNS\tdog\n.\tSENT\t.\nHi\tUH\thi\n!\tSENT\t!\n")
    assert (result.options.format, result.shown) == ("vertical", "Dogs/NNS ./SENT | Hi/UH !/SENT")
    assert "Dogs\tNNS\tdog\n" in result.written()


def test_vertical_tags_may_follow_the_lemma_or_a_space():
    text = "<s>\nDogs\tdog\tNNS\nbarked\tbark\tVBD\n</s>\n"
    assert (
        read(text).shown == read("<s>\nDogs NNS\nbarked VBD\n</s>\n").shown == "Dogs/NNS barked/VBD"
    )
    assert text in read(text).written()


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


@pytest.mark.parametrize(
    ("text", "mode", "shown"),
    [
        ("Dogs don't. Cats\nmay.\n", "prose", "Dogs do n't . | Cats may ."),
        ("dogs don't\ncats may\n", "lines", "dogs do n't | cats may"),
        ("It 's well-known .\nSo ?\n", "tokenised", "It 's well-known . | So ?"),
    ],
)
def test_the_text_mode_is_guessed(text, mode, shown):
    result = read(text)
    assert (result.options.text_mode, result.shown, result.layers) == (mode, shown, ())


def test_text_is_split_the_same_wherever_its_pieces_end(monkeypatch):
    text = 'Dr. Lee said "No." Then he\r\nleft… 你好。He paid $1,200.50!\n\nA title\nThe end. ' * 5
    for size in (7, 16, 61):
        monkeypatch.setattr(input_file, "PIECE_BYTES", size)
        assert read(text, format="text", text_mode="prose").sentences == list(split_text(text))


def test_text_is_written_as_it_was_spaced():
    assert write(read("Don't  go! Stay.").items, [WORDS], "text") == (
        "Don't  go!\nStay.\n",
        'The layer "tags" was left out: text holds no tags.',
    )


def test_the_mark_that_ends_a_dos_file_is_not_written_inside_a_word():
    text, notes = write(corpus("a\x1ab/X c/Y"), [WORDS], "slash")
    assert read(text).tags() == [["X", "Y"]]
    assert "keeps for itself" in notes
