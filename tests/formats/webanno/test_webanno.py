"""WebAnno TSV 3, both ways."""

import json

import pytest

from tests.formats.files import SPAN_LAYER, conllu, corpus, read, refusal, write

API = "de.tudarmstadt.ukp.dkpro.core.api"
NER = f"#T_SP={API}.ner.type.NamedEntity|value"


def tsv(header, body):
    """Rows are written with spaces."""
    lines = (line.strip() for line in body.strip().splitlines())
    rows = (line if line.startswith("#") else "\t".join(line.split()) for line in lines)
    return "\n".join(["#FORMAT=WebAnno TSV 3.3", *header, "", "", *rows]) + "\n"


PLAIN = tsv(
    [NER],
    """
    #Text=Mira Holt sells plums.
    1-1 0-4 Mira PER[1]
    1-2 5-9 Holt PER[1]
    1-3 10-15 sells _
    1-4 16-21 plums _
    1-5 21-22 . _
    """,
)
LAYERED = tsv(
    [
        f"#T_SP={API}.lexmorph.type.pos.POS|PosValue|coarseValue",
        f"#T_SP={API}.ner.type.NamedEntity|identifier|value",
        f"#T_SP={API}.segmentation.type.Lemma|value",
        "#T_SP=webanno.custom.Event|kind|ROLE_webanno.custom.Event:args_webanno.custom.Link"
        "|uima.tcas.Annotation|mood",
        f"#T_RL={API}.syntax.type.dependency.Dependency|DependencyType|BT_{API}.POS",
    ],
    r"""
    #Sentence.id=s1
    #Text=😀 Varn Choir
    #Text=sang_out
    1-1 0-2 😀 SYM * _ _ _ _ _ _ _ _ _
    1-2 3-7 Varn NNP PROPN *[1]|*[2] ORG[1]|LOC[2] Varn _ _ _ _ nn 1-3
    1-3 8-13 Choir NNP PROPN *[1] ORG[1] choir _ _ _ _ nsubj 1-4
    1-4 14-22 sang\_out VBD VERB _ _ sing a\|b who 1-2[1] glad root 1-4
    """,
)


def test_a_span_runs_over_the_rows_that_share_its_number():
    result = read(PLAIN)
    assert result.shown == "Mira/B-PER Holt/I-PER sells/O plums/O ./O"
    assert (result.options.format, result.kinds, result.notes) == ("webanno", {"ner": "span"}, "")
    assert result.written() == PLAIN


def test_each_feature_is_a_layer_and_stacked_spans_nest():
    result = read(LAYERED)
    assert list(result.kinds) == ["ner", "Event.kind", "Event.mood", "pos", "upos", "lemma"]
    assert result.spans() == ["Varn Choir/ORG", "Varn/LOC"]
    assert result.spans("Event.kind") == ["sang_out/a|b"]
    assert result.tags("upos") == [[None, "PROPN", "PROPN", "VERB"]]
    assert result.tags("lemma") == [[None, "Varn", "choir", "sing"]]
    assert result.sentences[0].text == "😀 Varn Choir\nsang_out"
    for what in ("Relations were", "Links between spans were", "NamedEntity.identifier"):
        assert what in result.notes


def test_the_layers_go_back_to_their_types():
    first = read(LAYERED)
    text = first.written()
    assert "#T_SP=webanno.custom.Event|kind|mood\n" in text
    assert "#Sentence.id=s1\n" in text
    assert "1-2\t3-7\tVarn\tORG[1]|LOC[2]\t" in text
    again = read(text)
    assert (again.layers, again.sentences[0].tags) == (first.layers, first.sentences[0].tags)


def test_a_span_on_a_part_of_a_token_splits_it():
    body = """
        #Text=ex-Varn Choir
        1-1 0-7 ex-Varn _
        1-1.1 3-7 Varn ORG[1]
        1-2 8-13 Choir ORG[1]

        #Text=Varn Choirs
        2-1 14-18 Varn ORG[2]
        2-2 19-25 Choirs _
        2-2.1 19-24 Choir ORG[2]
    """
    assert (
        read(tsv([NER], body)).shown == "ex-/O Varn/B-ORG Choir/I-ORG | Varn/B-ORG Choir/I-ORG s/O"
    )


def test_crossing_spans_go_to_a_further_layer_and_come_back():
    text = tsv([NER], "#Text=a b c\n1-1 0-1 a X[1]\n1-2 2-3 b X[1]|Y[2]\n1-3 4-5 c Y[2]")
    result = read(text)
    assert (result.spans(), result.spans("ner (overlapping)")) == (["a b/X"], ["b c/Y"])
    assert result.written() == text


@pytest.mark.parametrize(
    ("body", "shown", "note"),
    [
        ("1-1 0-1 a *\n1-2 2-3 b X", "a b/B-X", "with no value"),
        ("1-1 0-1 a X[1]\n\n2-1 2-3 b X[1]", "a/B-X | b/B-X", "across a sentence break"),
        ("1-1 0-1 a X[1]\n1-2 2-3 b _\n1-3 4-5 c X[1]", "a/B-X b/O c/B-X", ""),
        ("#Text=other\n1-1 0-1 a X", "a/B-X", "differs from its tokens"),
    ],
)
def test_an_odd_span_is_not_guessed_at(body, shown, note):
    result = read(tsv([NER], body))
    assert result.shown == shown
    assert note in result.notes


def test_a_custom_feature_on_most_tokens_is_a_token_layer():
    result = read(tsv(["#T_SP=webanno.custom.Class|of"], "1-1 0-1 a N\n1-2 2-3 b V\n1-3 4-5 c _"))
    assert (result.kinds, result.shown) == ({"Class.of": "token"}, "a/N b/V c")


@pytest.mark.parametrize("feature", ["", "value"])
def test_a_type_with_no_values_gives_spans_of_its_name(feature):
    result = read(tsv([f"#T_SP=webanno.custom.Idiom|{feature}"], "1-1 0-1 a *[1]\n1-2 2-3 b *[1]"))
    assert result.spans() == ["a b/Idiom"]


def test_files_that_were_joined_are_documents_with_their_own_columns():
    result = read(PLAIN + LAYERED)
    assert (len(result.documents), len(result.spans())) == (2, 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sells\t_", "sells", "line 8: expected 4 columns, as the header declares, found 3"),
        ("10-15", "ten", "line 8: expected a row such as"),
        ("1-3\t", "1-2.1\t", "line 8: expected a part within its token"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(old, new, message):
    assert message in refusal(PLAIN.replace(old, new))


def test_unknown_tokens_do_not_come_back_as_outside():
    text, notes = write(corpus("Ann/B-PER ran far/O"), [SPAN_LAYER], "webanno")
    assert read(text).shown == "Ann/B-PER ran far/O"
    assert "no tag yet" in notes


def test_a_treebank_goes_to_the_ready_made_layers():
    first = read(conllu("1 Dogs dog NOUN NNS Number=Plur\n2 ! ! PUNCT ."))
    again = read(first.written(format="webanno"))
    assert again.kinds == {"pos": "token", "upos": "token", "feats": "features", "lemma": "text"}
    for name, old in (("pos", "xpos"), ("upos", "upos"), ("feats", "feats"), ("lemma", "lemma")):
        assert again.tags(name) == first.tags(old)


def test_a_further_layer_of_a_kind_is_a_custom_layer_that_the_note_names():
    record = {"tokens": ["a", "b"], "tags": ["N", "V"], "layers": {"my mood": ["glad", None]}}
    first = read(json.dumps(record))
    text, notes = write(first.items, first.layers, "webanno")
    assert 'webanno.custom.MyMood with the string feature "tag"' in notes
    assert read(text).tags("MyMood.tag") == [["glad", None]]


@pytest.mark.parametrize(
    ("old", "new"), [("\n1-2", "\n\t\t\n1-2"), ("\t", " \t"), ("_\n", "_\t\n")]
)
def test_padding_and_empty_rows_change_nothing(old, new):
    assert read(PLAIN.replace(old, new)).shown == read(PLAIN).shown
