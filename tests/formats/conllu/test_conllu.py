from dataclasses import replace

import conllu as peer
import pytest

from tests.formats.files import SPAN_LAYER, WORDS, conllu, corpus, read, refusal, write
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.value_columns import FEATS, LEMMA

TREEBANK = conllu("""
    # newdoc id = tale
    # sent_id = 1
    # text = Vamos al café_
    # a free comment
    0.1 nosotros yo PRON _ _ _ _ 1:nsubj
    1 Vamos ir VERB v Mood=Ind 0 root 0:root
    2-3 al
    2 a a ADP s _ 4 case 4:case
    3 el el DET d _ 4 det 4:det
    3.1 x _ X
    3.10 y _ X
    4 café café NOUN n _ 1 obl 1:obl SpaceAfter=No|Own=1
    5 _ _ _ _ _ 1 punct 1:punct

    # sent_id = 2
    1 Hà~Nội _ PROPN np
    2 # _ SYM
""")
PLUS = (
    "# global.columns = ID FORM UPOS NER PARSEME:MWE\n"
    "1\tAnn\tPROPN\tB-PER\t*\n2\tran\tVERB\tO\t1:V\n\n"
    "1\tSo\tADV\t*\t*\n\n"
)
UPOS, XPOS = (LayerSpec(name, TAGS) for name in ("upos", "xpos"))


def retagged(result, change):
    return [
        replace(item, tags=change(dict(item.tags))) if isinstance(item, Sentence) else item
        for item in result.items
    ]


def test_only_words_are_tokens_and_an_underscore_is_a_word_but_no_tag():
    result = read(TREEBANK)
    assert result.shown == "Vamos/VERB a/ADP el/DET café/NOUN _ | Hà Nội/PROPN #/SYM"
    assert result.layers == (UPOS, XPOS, FEATS, LEMMA)
    assert result.documents == ["tale"]
    assert result.sentences[0].text == "Vamos a el café_"


@pytest.mark.parametrize(
    "text",
    [
        TREEBANK,
        "\ufeff" + TREEBANK,
        TREEBANK.replace("\n", "\r\n"),
        TREEBANK.rstrip(),
        "\n" + TREEBANK.replace("\n\n", "\n\t\n\n") + "# the end\n",
        PLUS,
        "# global.columns = FORM UPOS\n#\tSYM\nb\tX\n\n# note\nc\t_\n\n",
    ],
)
def test_import_then_export_is_identical(text):
    assert read(text).written() == text


def test_after_an_edit_only_the_edited_cell_differs():
    result = read(TREEBANK)
    first = result.sentences[0]
    result.items[1] = replace(first, tags={**first.tags, "upos": ("AUX", *first.tags["upos"][1:])})
    assert result.written() == TREEBANK.replace("VERB", "AUX")


def test_renamed_layers_go_back_to_their_columns():
    items = retagged(read(TREEBANK), lambda tags: {"a": tags["xpos"], "b": tags["upos"]})
    layers = [LayerSpec(name, TAGS) for name in "ab"]
    assert write(items, layers, "conllu")[0] == TREEBANK


def test_a_column_without_a_layer_stays_as_imported_and_says_so():
    text, notes = write(read(TREEBANK).items, [XPOS], "conllu")
    assert text == TREEBANK
    assert "UPOS is as it was imported" in notes


def test_deleted_gold_does_not_come_back_from_the_source():
    text, _ = write(retagged(read(TREEBANK), lambda tags: {}), [UPOS, XPOS], "conllu")
    assert read(text).shown == "Vamos a el café _ | Hà Nội #"


def test_tagging_a_file_keeps_its_other_tag_column():
    result = read(TREEBANK, untagged=True, keep_source_tags=True)
    again = read(write(result.items, [UPOS], "conllu")[0])
    assert again.tags("xpos")[1] == ["np", None]
    assert again.tags("upos")[1] == [None, None]


def test_added_layers_ride_in_misc_and_an_empty_one_changes_nothing():
    names = LayerSpec("my names", SPANS)
    result = read(TREEBANK)
    assert write(result.items, [UPOS, XPOS, names, WORDS], "conllu")[0] == TREEBANK
    second = result.sentences[1]
    result.items[2] = replace(second, tags={**second.tags, names.name: ("B-A|B", "O")})
    text, _ = write(result.items, [UPOS, XPOS, names], "conllu")
    again = read(text)
    assert again.layers == (UPOS, XPOS, FEATS, LEMMA, names)
    assert again.tags(names.name) == [[None] * 5, ["B-A|B", "O"]]
    assert again.written() == text
    assert len(peer.parse(text)) == 2


def test_several_files_come_back_one_after_the_other():
    other = conllu("1 Hi _ INTJ")
    items = read(other.rstrip()).items + read(other).items + read(TREEBANK).items
    assert write(items, [UPOS, XPOS], "conllu")[0] == other + other + TREEBANK


def test_a_subset_still_opens_its_document_and_names_its_columns():
    document, _, second = read(TREEBANK).items
    assert write([document, second], [UPOS], "conllu")[0].startswith(
        "# newdoc id = tale\n# sent_id = 2"
    )
    result = read(PLUS)
    del result.items[1]
    assert read(result.written()).shown == "So/ADV"


def test_global_columns_name_the_columns():
    result = read(PLUS, layer="ner")
    assert result.layers == (LayerSpec("ner", SPANS), UPOS)
    assert result.shown == "Ann/B-PER ran/O | So"


@pytest.mark.parametrize("options", [{"tag_column": 8}, {"layer": "deprel"}])
def test_another_column_can_be_the_main_layer_and_is_written_back(options):
    result = read(TREEBANK, **options)
    assert result.tags()[0] == ["root", "case", "det", "obl", "punct"]
    result.items = retagged(result, lambda tags: tags | {"deprel": ("dep",) * len(tags["upos"])})
    assert read(result.written(), tag_column=8).tags()[1] == ["dep", "dep"]


def test_other_formats_become_conllu_that_a_peer_reads():
    items = [Document("d"), Sentence(("Hi", "!"), {"tags": ("INTJ", None)}, ("", " "))]
    text, notes = write(items, [WORDS], "conllu")
    (sentence,) = peer.parse(text)
    assert sentence.metadata["text"] == "Hi!"
    assert [(word["form"], word["upos"]) for word in sentence] == [("Hi", "INTJ"), ("!", "_")]
    assert "column UPOS" in notes
    assert (
        read(write(corpus("Ann/B-PER ran/O"), [SPAN_LAYER], "conllu")[0]).shown == "Ann/B-PER ran/O"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\tMood=Ind", "", "line 6: expected 10 columns with tabs between them, found 9"),
        ("\t", " ", "line 16: expected 10 columns with tabs"),
        ("4\tcafé", "four\tcafé", 'line 12: expected the word number 4, found "four"'),
        ("\n\n# sent_id = 2", "", "line 14: expected the word number 6, found 1. A blank line"),
        ("4\tcafé", "\n4\tcafé", "line 13: expected the word number 1, found 4. A blank line"),
        ("\tVamos\t", "\t\t", "line 6: expected a token"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(old, new, message):
    assert message in refusal(TREEBANK.replace(old, new))
