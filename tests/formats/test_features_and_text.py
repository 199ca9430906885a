"""Layers of features and text in tables, vertical files and every other format."""

from dataclasses import replace

import pytest

from tests.formats.files import WORDS, read, write
from tests.formats.tables.test_choosing_columns import POS, table
from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.kept import kept_layers, written_by_default
from workbench.formats.value_columns import FEATS, GLOSS, LEMMA

LEMMAS = ["Mira", "Holt", "sell", "plum", "."]
BUNDLES = ["Number=Sing", "Number=Sing", "Person=3|Tense=Pres", "Number=Plur", "_"]


def vertical(shape):
    return (
        '<doc id="a">\n<s>\n' + table(shape, end="</s>\n<s>\n").removesuffix("<s>\n") + "</doc>\n"
    )


FILES = {
    "table": table("{word} {lemma} {feats} {pos}"),
    "table with a header": table("{word} {feats} {pos} {lemma}", "Form feats Tag Lemma"),
    "vertical": vertical("{word} {pos} {lemma} {feats}"),
    "numbered vertical": vertical("{n} {word} {lemma} {feats} {pos}"),
}


@pytest.mark.parametrize("name", FILES)
def test_columns_become_layers_and_an_edit_changes_its_cell(name):
    result = read(FILES[name])
    assert (result.shown, set(result.layers)) == (POS, {WORDS, FEATS, LEMMA})
    assert (result.tags("lemma")[0], result.tags("feats")[0]) == (LEMMAS, BUNDLES)
    assert result.written() == FILES[name]
    assert written_by_default(result.layers, result.options.format, result.items) == list(
        result.layers
    )
    assert LEMMA not in written_by_default(result.layers, "jsonl", result.items)
    first = result.sentences[0]
    result.items[1] = replace(
        first, tags={**first.tags, "lemma": (None, "Holt", "SELL", "plum", ".")}
    )
    expected = FILES[name].replace("\tsell\t", "\tSELL\t").replace("\tsell\n", "\tSELL\n")
    assert read(result.written()).tags("lemma")[0] == [None, "Holt", "SELL", "plum", "."]
    assert result.written().splitlines()[3:] == expected.splitlines()[3:]


@pytest.mark.parametrize("name", FILES)
def test_lemmas_that_an_old_import_kept_can_be_a_layer_and_are_never_lost(name):
    result = read(FILES[name])
    items = [
        replace(x, tags={k: v for k, v in x.tags.items() if k != "lemma"}) for x in result.sentences
    ]
    assert list(kept_layers(items)[LEMMA][0]) == LEMMAS
    document = result.items[0]
    old = replace(
        document,
        source=replace(document.source, data=document.source.data.replace('"layers"', '"x"')),
    )
    assert write([old, *items], result.layers, result.options.format)[0] == FILES[name]


def test_a_column_is_text_if_its_name_says_so():
    result = read("word\tGloss\tpos\nnalu\tdog.PL\tn\nsoma\t3SG\tv\n")
    assert (result.layers, result.tags("gloss")) == ((WORDS, GLOSS), [["dog.PL", "3SG"]])
    assert read("word\tlemma\nran\trun\n", layer="upos").layers == (LEMMA,)
    assert read(FILES["table"], layer="lemma").tags()[0] == LEMMAS


MEANING = LayerSpec("my meaning", TEXT)
LAYERS = [WORDS, FEATS, LEMMA, GLOSS, MEANING]
GOLD = {
    "tags": ("PRON", "VERB", "ADV", "PUNCT"),
    "feats": ("Number=Plur|Person=1", "Tense=Past", "_", "_"),
    "lemma": ("we", "walk", "home", "."),
    "gloss": ("1PL", "go.PST", None, None),
    "my meaning": ("O", "B-on foot", "=A1", None),
}
ITEMS = [Document("d"), Sentence(("We", "walked", "home", "."), GOLD)]


@pytest.mark.parametrize(
    ("format", "options"),
    [
        ("conllu", {}),
        ("columns", {}),
        ("columns", {"separator": "comma"}),
        ("vertical", {}),
        ("jsonl", {}),
    ],
)
def test_every_layer_is_read_back_with_its_kind(format, options):
    result = read(write(ITEMS, LAYERS, format, **options)[0])
    assert set(LAYERS[1:]) <= set(result.layers)
    assert result.tags() == [list(GOLD["tags"])]
    assert all(result.sentences[0].tags[x.name] == GOLD[x.name] for x in LAYERS[1:])


@pytest.mark.parametrize("format", ["columns", "vertical", "jsonl"])
@pytest.mark.parametrize("layer", LAYERS[1:], ids=lambda layer: layer.name)
def test_one_layer_alone_is_read_back_with_its_kind(format, layer):
    result = read(write(ITEMS, [layer], format)[0])
    assert (result.layers[0].kind, result.tags()) == (layer.kind, [list(GOLD[layer.name])])


def test_json_lines_names_a_kind_only_where_the_values_do_not_show_it():
    assert write(ITEMS, [LEMMA], "jsonl")[0] == (
        '{"tokens": ["We", "walked", "home", "."], "tags": ["we", "walk", "home", "."]}\n'
    )
    assert '"kinds": {"my meaning": "text"}' in write(ITEMS, LAYERS, "jsonl")[0]


def test_a_format_that_cannot_hold_a_kind_says_so():
    assert (
        '"lemma" was left out: spans holds spans, and no text' in write(ITEMS, [LEMMA], "spans")[1]
    )
    text, notes = write(ITEMS, [LEMMA], "slash")
    assert "holds text" in notes
    assert read(text, layer="lemma").layers == (LEMMA,)
    assert read(write(ITEMS, [FEATS], "slash")[0], format="slash").layers[0].kind is FEATURES


SENSE, CLASS = LayerSpec("word sense", TEXT), LayerSpec("my class", TAGS)
OWN_LAYERS = {
    "text alone": {LayerSpec("pos", TEXT): ["x", "y", None, "z", None]},
    "text with a space in its name": {SENSE: ["A", "B", "A", "B", "A"]},
    "text beside lemmas": {LEMMA: LEMMAS, LayerSpec("pos", TEXT): ["x", "y", None, "z", None]},
    "tags with spaces": {WORDS: [*"NNVNP"], CLASS: ["a name", "a name", "a verb", "a b", "a b"]},
    "one tag here and there": {WORDS: [*"NNVNP"], CLASS: ["yes", "yes", None, "yes", None]},
}


def exported_and_read(values, format):
    tags = {layer.name: tuple(each) for layer, each in values.items()}
    items = [Document("a"), *[Sentence(("Mira", "Holt", "sells", "plums", "."), tags)] * 4]
    result = read(write(items, list(values), format)[0])
    assert result.tokens == [list(one.tokens) for one in items[1:]]
    return [result.tags(layer.name)[0] for layer in result.layers]


@pytest.mark.parametrize("name", OWN_LAYERS)
def test_an_exported_table_gives_back_layers_that_the_user_made(name):
    values = OWN_LAYERS[name]
    found = exported_and_read(values, "columns")
    assert sorted(found, key=str) == sorted(values.values(), key=str)


def test_a_vertical_file_gives_back_bare_features_and_a_second_layer_of_features():
    bare = ["Sg", "Sg", "Pres", "Pl", "_"]
    values = {WORDS: [*"NNVNP"], FEATS: bare, LayerSpec("more", FEATURES): BUNDLES}
    assert exported_and_read(values, "vertical") == list(values.values())


def test_a_header_in_capitals_still_marks_a_column_of_text():
    result = read("TOKEN\tTAG\tSENSE (TEXT)\n" + "bank\tNOUN\tshore\nfell\tVERB\tdrop\n" * 2)
    assert result.kinds == {"tags": "token", "SENSE": "text"}
