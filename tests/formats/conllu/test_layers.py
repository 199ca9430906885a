"""Features, lemmas, glosses and entities in CoNLL-U."""

from dataclasses import replace

import conllu as peer
import pytest

from tests.formats.files import conllu, read, refusal, write
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence, Source
from workbench.formats.conllu.placement import planned_columns
from workbench.formats.kept import kept_layers, sentence_facts, token_facts, written_by_default
from workbench.formats.value_columns import FEATS, GLOSS, LEMMA

UPOS, XPOS = (LayerSpec(name, TAGS) for name in ("upos", "xpos"))
NORM = LayerSpec("norm", TEXT)
TEXT_ = conllu("""
    # sent_id = a-1
    # text = Las casas_ caen
    # text_en = The houses fall
    1 Las el DET _ Number=Plur|Gender=Fem 2 det _ Gloss=the|Translit=las
    2 casas casa NOUN _ _ 4 nsubj _ SpaceAfter=No
    3 _ _ PUNCT _ _ 2 punct
    4 caen _ _ _ _ 0 root _ Gloss=fall.3PL
""")
PLAIN = conllu("1 Hi _ INTJ")
# As version 1.0 saved it: the document says nothing of lemmas, and the sentence has no such layer.
RELEASED = [
    Document("old", Source("conllu", "")),
    replace(read(TEXT_).sentences[0], tags={"upos": ("DET", "NOUN", "PUNCT", None)}),
]


def edited(items, **tags):
    return [items[0], replace(items[1], tags={**items[1].tags, **tags})]


def test_features_lemmas_and_glosses_become_layers_and_come_back_as_they_were():
    result = read(TEXT_)
    assert result.layers == (UPOS, XPOS, FEATS, LEMMA, GLOSS)
    assert result.tags("feats") == [["Gender=Fem|Number=Plur", "_", "_", None]]
    assert result.tags("lemma") == [["el", "casa", "_", None]]
    assert result.tags("gloss") == [["the", None, None, "fall.3PL"]]
    assert result.written() == TEXT_


def test_a_layer_is_made_only_if_the_file_has_a_value_however_late():
    assert read(PLAIN).layers == (UPOS, XPOS)
    late = read(PLAIN * 300 + conllu("1 Hi _ INTJ _ Polite=Infm"))
    assert late.layers == (UPOS, XPOS, FEATS)
    assert late.tags("feats")[0] == ["_"]


def test_edits_change_their_cells_alone():
    result = read(TEXT_)
    result.items = edited(
        result.items,
        feats=("Gender=Fem|Number=Plur", "Number=Plur", "_", None),
        lemma=(None, "casa", "_", "caer"),
        gloss=("a|b", "house", None, None),
    )
    expected = TEXT_.replace("\tel\t", "\t_\t").replace("caen\t_", "caen\tcaer")
    expected = expected.replace("NOUN\t_\t_", "NOUN\t_\tNumber=Plur").replace("=the", "=a%7Cb")
    assert result.written() == expected.replace("=No", "=No|Gloss=house").replace(
        "Gloss=fall.3PL", "_"
    )
    assert read(result.written()).tags("gloss")[0][0] == "a|b"


def test_what_an_old_import_kept_survives_layers_that_know_nothing_of_it():
    assert write(RELEASED, [UPOS, FEATS, LEMMA, GLOSS], "conllu")[0] == TEXT_
    items = edited(RELEASED, lemma=(None, None, None, "caer"))
    assert write(items, [UPOS, LEMMA], "conllu")[0] == TEXT_.replace("caen\t_", "caen\tcaer")


def test_layers_can_be_made_of_what_an_old_import_kept():
    now = read(TEXT_).sentences[0].tags
    assert kept_layers(RELEASED[1:]) == {x: [now[x.name]] for x in (FEATS, LEMMA, GLOSS)}
    assert kept_layers(read(PLAIN).sentences) == {}


def test_tagging_one_layer_leaves_lemmas_and_features_and_tagging_all_replaces_them():
    items = read(TEXT_, untagged=True, keep_source_tags=True).items
    items = edited(items, upos=RELEASED[1].tags["upos"])
    assert write(items, [UPOS], "conllu")[0] == TEXT_
    (tree,) = peer.parse(
        write(edited(items, lemma=("x", None, None, None)), [UPOS, LEMMA], "conllu")[0]
    )
    assert [word["lemma"] for word in tree] == ["x", "_", "_", "_"]


def test_plain_text_gets_its_columns_by_kind_and_name_and_is_read_back():
    layers = [LayerSpec("tags", TAGS), LayerSpec("morph", FEATURES), LEMMA, GLOSS, NORM]
    values = [("PRON",), ("Person=2",), ("you",), ("2SG",), ("y ou",)]
    items = [
        Document("d"),
        Sentence(("u",), {x.name: v for x, v in zip(layers, values, strict=True)}),
    ]
    text, _ = write(items, layers, "conllu")
    assert "1\tu\tyou\tPRON\t_\tPerson=2\t_\t_\t_\tGloss=2SG|Text:norm=y%20ou\n" in text
    assert list(planned_columns(layers, items).values()) == [
        "UPOS",
        "FEATS",
        "LEMMA",
        "Gloss",
        "MISC",
    ]
    again = read(text)
    assert (again.layers[-1], again.tags("norm")) == (NORM, [["y ou"]])


def test_unknown_features_of_a_tagged_word_are_reported():
    items = [Document("d"), Sentence(("u",), {"upos": ("PRON",)})]
    assert 'means "no features"' in write(items, [UPOS, FEATS], "conllu")[1]


def test_the_user_chooses_columns():
    names = LayerSpec("names", SPANS)
    tags = {"upos": ("X",), "norm": ("you",), "names": ("B-PER",)}
    items, layers = [Document("d"), Sentence(("u",), tags)], [UPOS, NORM, names]
    chosen = (("upos", "XPOS"), ("norm", "lemma"), ("names", "NE"))
    assert (
        "1\tu\tyou\t_\tX\t_\t_\t_\t_\tNE=B-PER\n"
        in write(items, layers, "conllu", columns=chosen)[0]
    )
    for columns, message in [
        ((("upos", "LEMMA"), ("norm", "LEMMA")), "can't both go to LEMMA"),
        ((("norm", "HEAD"),), "Use LEMMA, Gloss"),
        ((("other", "XPOS"),), "isn't exported"),
    ]:
        with pytest.raises(WorkbenchError, match=message):
            write(items, layers, "conllu", columns=columns)


def test_by_default_a_new_kind_is_written_only_to_the_format_that_it_came_from():
    result, base = read(TEXT_), LayerSpec("base", TEXT)
    items = edited(result.items, base=result.sentences[0].tags["lemma"])
    layers = [UPOS, FEATS, base, NORM]
    assert written_by_default(layers, "conllu", items) == [UPOS, FEATS, base]
    assert written_by_default(layers, "jsonl", items) == [UPOS]
    assert write(items, layers[:3], "conllu")[0] == TEXT_


def test_what_is_not_edited_can_be_looked_at():
    (sentence,) = read(TEXT_).sentences
    assert sentence_facts(sentence) == {"sent_id": "a-1", "text_en": "The houses fall"}
    assert token_facts(sentence, 0) == {"relation": "det", "head": "2 casas", "Translit": "las"}
    assert token_facts(sentence, 3) == {"relation": "root"}


def with_misc(*items):
    rows = (f"{n} w{n} _ X _ _ _ _ _ {item}" for n, item in enumerate(items, 1))
    return conllu("\n".join(rows))


@pytest.mark.parametrize(
    ("key", "items", "after"),
    [
        ("Tag", ["Tag=B-PER", "Tag=I-PER", "Tag=O"], ["Tag=O", "Tag=O", "Tag=B-LOC"]),
        ("NE", ["A=1|NE=B-PER", "NE=I-PER", "_"], ["A=1", "_", "NE=B-LOC"]),
        ("name", ["name=B-PER", "name=E-PER", "name=O"], ["name=O", "name=O", "name=S-LOC"]),
    ],
)
def test_entities_in_misc_are_a_layer_that_goes_back_as_it_was_written(key, items, after):
    result = read(with_misc(*items))
    assert result.layers == (UPOS, XPOS, LayerSpec(key, SPANS))
    assert read(with_misc(*items), layer=key).tags() == [["B-PER", "I-PER", "O"]]
    assert result.written() == with_misc(*items)
    result.items = edited(result.items, **{key: ("O", "O", "B-LOC")})
    assert result.written() == with_misc(*after)


def test_other_items_of_misc_are_no_entities():
    result = read(with_misc("CorrectForm=U-Bahn", "Entity=(e1-person)"))
    assert result.layers == (UPOS, XPOS)
    assert "Entity= in MISC was kept but not made a layer" in result.notes


def widened(text, cells):
    cells = iter(cells)
    return "".join(f"{x}\t{next(cells)}\n" if "\t" in x else x + "\n" for x in text.splitlines())


RANGE = conllu("1 Mira _ PROPN\n2-3 can't\n2 ca _ AUX\n3 n't _ PART")


def test_columns_after_the_tenth_are_kept_and_ranges_are_still_no_tokens():
    text = widened(RANGE, ["_\tn.PERSON", "_\t_", "_\t_", "_"])
    result = read(text)
    assert (result.shown, result.layers) == ("Mira/PROPN ca/AUX n't/PART", (UPOS, XPOS))
    assert result.written() == text
    chosen = read(text, tag_column=12)
    assert (chosen.shown, chosen.written()) == ("Mira/n.PERSON ca n't", text)


def test_a_last_column_of_entities_is_the_main_layer():
    result = read(text := widened(RANGE, ["B-PER", "_", "O", "O"]))
    assert result.shown == "Mira/B-PER ca/O n't/O"
    result.items = edited(result.items, tags=("B-PER", "O", "B-X"))
    assert result.written() == text.removesuffix("O\n\n") + "B-X\n\n"


@pytest.mark.parametrize("gap", [" ", "    "])
def test_spaces_are_read_as_the_tabs_that_they_were(gap):
    result = read(TEXT_.replace("\t", gap))
    assert result.written() == TEXT_
    assert "Spaces were read as tabs" in result.notes


def test_numbers_that_a_spreadsheet_wrote_with_exponents_are_ids_and_heads():
    text = "1E+00,Dogs,dog,NOUN,_,_,2.0E+00,nsubj,_,_\n2E+00,bark,bark,VERB,_,_,0E+00,root,_,_\n"
    assert read(text).shown == "Dogs/NOUN bark/VERB"


def test_an_added_column_keeps_its_scheme():
    row = "{}\t{}\t_\tPROPN\t_\t_\t{}\tdep\t_\t_\t{}\n"
    text = row.format(1, "Mira", 0, "B-PER") + row.format(2, "Holt", 1, "E-PER") + "\n"
    result = read(text)
    assert (result.shown, result.written()) == ("Mira/B-PER Holt/I-PER", text)
    one = result.items[1]
    result.items[1] = replace(one, tags={**one.tags, "tags": ("B-PER", "O")})
    assert result.written() == text.replace("B-PER", "S-PER").replace("E-PER", "O")


def test_span_tags_with_no_name_in_misc_are_a_layer_and_are_written_back():
    text = conllu(
        """
        1 Mira _ PROPN _ _ _ _ _ B-PER
        2 sang _ VERB _ _ _ _ _ SpaceAfter=No|O
        3 . _ PUNCT _ _ _ _ _ O
        """
    )
    result = read(text)
    assert (result.spans("entities"), result.written()) == (["Mira/PER"], text)
    result.sentences[0].tags["entities"] = ("B-PER", "I-PER", "O")
    assert result.written() == text.replace("No|O", "No|I-PER")


def test_span_tags_in_a_column_meant_for_something_else():
    text = conllu("1 Mira _ PROPN _ B-PER\n2 sang _ VERB _ O")
    assert (read(text).spans("feats"), read(text).written()) == (["Mira/PER"], text)
    text = conllu("1 Mira _ PROPN _ _ _ _ B-PER\n2 sang _ VERB _ _ _ _ O")
    assert "DEPS has span tags" in read(text).notes
    assert read(text, format="columns").spans() == ["Mira/PER"]


def test_words_numbered_from_0_are_refused_with_a_way_to_read_them():
    text = conllu("0 Mira _ PROPN\n1 sang _ VERB\n2 . _ PUNCT")
    assert 'numbered from 0, choose the format "columns"' in refusal(text)
    assert read(text, format="columns").shown == "Mira/PROPN sang/VERB ./PUNCT"


def test_a_file_whose_only_values_are_in_misc_says_so():
    text = conllu("1 Mira _ _ _ _ _ _ _ lang=de\n2 sang _ _ _ _ _ _ _ lang=en")
    assert "MISC was kept but made no layer" in read(text).notes
    assert not read(conllu("1 Go _ _ _ _ _ _ _ SpaceAfter=No\n2 !")).notes
