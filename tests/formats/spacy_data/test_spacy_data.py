"""spaCy's training data, and Python lists of tagged words."""

import json
import sys

import pytest

from tests.formats.files import SPAN_LAYER, conllu, corpus, read, refusal, write
from workbench.corpus.errors import WorkbenchError
from workbench.formats.writing import write_corpus

EXAMPLES = [
    ("Mira Holt sells plums.", {"entities": [(0, 9, "PER")]}),
    ("The Varn Choir sang.", {"entities": [(4, 14, "ORG")]}),
]
SHOWN = "Mira/B-PER Holt/I-PER sells/O plums/O ./O | The/O Varn/B-ORG Choir/I-ORG sang/O ./O"
SCRIPT = f'''"""Trains (a model."""
import spacy  # it's needed
LABELS = ["PER", "ORG"]
TRAIN_DATA: list = [
    # Checked ]
    ("Mira Holt " 'sells plums.', {{"entities": [(0, 9, u"PER")]}}),
    {EXAMPLES[1]},
]
nlp = spacy.blank("en")
nlp.add_pipe("ner", config={{"a": [1]}})
open("made-by-the-script", "w")
'''


def version_2(*sentences, **paragraph):
    sentences = [{"tokens": tokens} for tokens in sentences]
    return json.dumps([{"id": 0, "paragraphs": [{**paragraph, "sentences": sentences}]}], indent=1)


@pytest.mark.parametrize(
    "text",
    [
        f"TRAIN_DATA = [\n    {EXAMPLES[0]},\n    {EXAMPLES[1]},\n]\n",
        repr(EXAMPLES),
        json.dumps(EXAMPLES, indent=2),
        "\n".join(map(json.dumps, EXAMPLES)),
        ",\n".join(map(repr, EXAMPLES)),
        "".join(f"data.append({example})\n" for example in EXAMPLES),
        json.dumps({"classes": ["PER", "ORG"], "annotations": [None, *EXAMPLES]}),
        json.dumps({"classes": ["PER", "ORG"], "annotations": EXAMPLES}, indent=1),
        repr([(text, given["entities"]) for text, given in EXAMPLES]),
        repr([(text, {"spans": {"sc": given["entities"]}}) for text, given in EXAMPLES]),
        SCRIPT,
    ],
)
def test_examples_are_found_in_json_and_in_python_which_is_not_run(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = read(text)
    assert (result.options.format, result.shown, result.notes) == ("spacy", SHOWN, "")
    assert (result.kinds, list(tmp_path.iterdir())) == ({"tags": "span"}, [])


def test_each_list_of_a_script_is_a_document():
    text = f"TRAIN = {EXAMPLES[:1]}\nTEST = {EXAMPLES[1:]}\n"
    assert read(text).documents == ["standard input", "TEST"]


def test_only_what_an_example_says_is_gold():
    examples = [
        ("a b", {"entities": []}),
        ("a b", {"cats": {"GOOD": 1}}),
        ("a b c", {"entities": [(0, 1, "!PER"), (2, 3, "-")]}),
    ]
    result = read(repr(examples))
    assert result.shown == "a/O b/O | a b | a b c/O"
    assert '"cats" was left out' in result.notes


def test_an_example_may_have_a_tag_for_each_word():
    given = {"words": ["Mira", "sings"], "tags": ["N", "V"], "entities": ["U-PER", "-"]}
    result = read(repr([("Mira sings", given), ("Go, Bo", {"tags": ["V", "P", "N"]})]))
    assert result.shown == "Mira/N sings/V | Go/V ,/P Bo/N"
    assert result.tags("ner")[0] == ["B-PER", None]


@pytest.mark.parametrize(
    "text",
    [
        "[('The', 'DT'), ('dog', 'NN')]\n[('Go', 'VB')]\n",
        "sents = [[('The', 'DT'),\n ('dog', 'NN')], [('Go', 'VB')]]",
        '[[["The", "DT"], ["dog", "NN"]], [["Go", "VB"]]]',
        "[[('The', 'x', 'DT'), ('dog', 'y', 'NN')], [('Go', 'x', 'VB')]]",
        "data = [(['The', 'dog'], ['DT', 'NN']), (['Go'], ['VB'])]",
    ],
)
def test_lists_of_tagged_words_are_sentences(text):
    assert read(text).shown == "The/DT dog/NN | Go/VB"


def test_version_2_has_its_tags_on_its_tokens():
    rows = [("Mira", "NNP", "B-PER"), ("Holt", "NNP", "L-PER"), ("sang", "VBD", "O")]
    tokens = [dict(zip(("orth", "tag", "ner"), row, strict=True)) for row in rows]
    result = read(version_2(tokens, [{"orth": "\n"}, {"orth": "Go", "tag": "-", "ner": "-"}]))
    assert result.kinds == {"tag": "token", "ner": "span"}
    assert result.shown == "Mira/NNP Holt/NNP sang/VBD | Go"
    assert result.tags("ner") == [["B-PER", "I-PER", "O"], [None]]


def test_version_2_may_have_offsets_into_its_raw_text():
    tokens = [{"orth": "Mira"}, {"orth": "!"}]
    result = read(version_2(tokens, raw="Mira!", entities=[[0, 4, "PER"]]))
    assert (result.shown, result.sentences[0].text) == ("Mira/B-PER !/O", "Mira!")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ('("b", {"entities": [(0, 1, LABEL)]})', "only strings, numbers and lists"),
        ('("b" {"entities": []})', "an example like the others"),
        ('make("b")', "an example like the others"),
        ('("b", {"entities": [(0, 1 "X")]})', "JSON or a Python literal"),
        ('("b", {"entities": [(0, 9, "X")]})', "a span within the text"),
        ('("b", {"entities": [(0, 1)]})', "a span such as"),
        ('("b, {"entities": []})', "an example like the others"),
        ('("b", {"entities": [})', "] to close the ["),
        ('("\\ud83d", {})', "text"),
        ('("b", {"words": ["b"], "tags": ["X", "Y"]})', '1 tag on "tag"'),
    ],
)
def test_a_faulty_example_is_refused_with_its_line(second, message):
    assert f"line 3: expected {message}" in refusal(f"D = [\n{EXAMPLES[0]},\n{second},\n]")


def test_an_export_has_bilou_tags_and_a_dash_for_unknown():
    text, _ = write(corpus("Ann/B-PER Lee/I-PER ran far/O Rome/B-LOC"), [SPAN_LAYER], "spacy")
    tokens = json.loads(text)[0]["paragraphs"][0]["sentences"][0]["tokens"]
    assert [token["ner"] for token in tokens] == ["B-PER", "L-PER", "-", "O", "U-LOC"]


def test_a_treebank_fills_the_keys_of_its_layers():
    first = read(conllu("1 Dogs dog NOUN NNS Number=Plur\n2 - - PUNCT _"))
    again = read(first.written(format="spacy"))
    for name, old in (("tag", "xpos"), ("pos", "upos"), ("morph", "feats"), ("lemma", "lemma")):
        assert again.tags(name) == first.tags(old)


def test_only_the_outermost_spans_are_written():
    first = read(repr([("Varn Choir", {"entities": [(0, 10, "ORG"), (0, 4, "LOC")]})]))
    text, notes = write(first.items, first.layers, "spacy")
    assert read(text).spans() == ["Varn Choir/ORG"]
    assert "spacy" in notes


def test_without_spacy_a_binary_export_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "spacy.tokens", None)
    with pytest.raises(WorkbenchError, match="spacy convert"):
        write_corpus(corpus("Ann/B-PER"), [SPAN_LAYER], tmp_path / "a.spacy")
    assert list(tmp_path.iterdir()) == []


def test_a_label_may_be_a_name_that_the_script_gives_to_one_string():
    data = 'DATA = [("LABEL bites", {"entities": [(0, 5, LABEL)]})]\n'
    assert read(f'LABEL = "ANIMAL"\n{data}').shown == "LABEL/B-ANIMAL bites/O"
    assert "Code isn't run" in refusal(f'LABEL = "ANIMAL"\nLABEL += "S"\n{data}')


@pytest.mark.parametrize("start", ["", "DATA = "])
def test_a_python_list_of_dictionaries(start):
    text = start + "[{'text': 'Mira sang', 'entities': [(0, 4, 'PER')]}, {'id': 2, 'text': 'Go'}]"
    assert read(text).shown == "Mira/B-PER sang/O | Go"
