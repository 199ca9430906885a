"""Columns are chosen by what they hold and what they are called, and not by position."""

import pytest

from tests.formats.files import WORDS, corpus, read, refusal, write

ROWS = """
Mira  Mira  PROPN B-PER O     B-NP Number=Sing
Holt  Holt  PROPN I-PER O     I-NP Number=Sing
sells sell  VERB  O     O     B-VP Person=3|Tense=Pres
plums plum  NOUN  O     O     B-NP Number=Plur
.     .     PUNCT O     O     O    _

The   the   DET   O     O     B-NP _
Varn  Varn  PROPN B-ORG B-LOC I-NP Number=Sing
Choir Choir PROPN I-ORG O     I-NP Number=Sing
sang  sing  VERB  O     O     B-VP Tense=Past
.     .     PUNCT O     O     O    _
"""
NAMES = ("word", "lemma", "pos", "ner", "inner", "chunk", "feats")
ENTITIES = "Mira/B-PER Holt/I-PER sells/O plums/O ./O | The/O Varn/B-ORG Choir/I-ORG sang/O ./O"
POS = "Mira/PROPN Holt/PROPN sells/VERB plums/NOUN ./PUNCT | "
POS += "The/DET Varn/PROPN Choir/PROPN sang/VERB ./PUNCT"


def table(shape, header="", end="\n"):
    """`shape` names the columns. Besides those above there are `n`, `who` and `gap`."""
    lines = [header.replace(" ", "\t") + "\n"] * bool(header)
    for who, block in zip(("kim", "lee"), ROWS.strip().split("\n\n"), strict=True):
        for n, row in enumerate(block.splitlines(), 1):
            cells = dict(zip(NAMES, row.split(), strict=True))
            gap = {4: "NoSpaceAfter", 5: "EndOfLine|EndOfSentence"}.get(n, "_")
            lines.append(shape.format(n=n, who=who, gap=gap, **cells).replace(" ", "\t") + "\n")
        lines.append(end)
    return "".join(lines)


@pytest.mark.parametrize(
    ("shape", "header", "shown", "layers"),
    [
        ("{ner} {pos} {word}", "", ENTITIES, 2),
        ("{pos} {ner} {word}", "", ENTITIES, 2),
        ("{n} {pos} {word} {lemma}", "", POS, 2),
        ("{n} {word} {ner} {inner}", "", ENTITIES, 2),
        ("{word} {ner} O", "", ENTITIES, 2),
        ("{word} {chunk} {ner}", "", ENTITIES, 2),
        ("{word} {inner} {ner}", "", ENTITIES, 2),
        ("{word} {ner} {pos}", "", POS, 2),
        ("{word} {ner} _", "", ENTITIES, 1),
        ("{word} {pos} _", "word pos ner", POS, 2),
        ("{word} {pos} EN", "", POS, 2),
        ("{word} {ner} {who}", "", ENTITIES, 2),
        ("{word} {ner} {who}", "token tag annotator_id", ENTITIES, 1),
        ("{word} {ner} Q{n}0", "", ENTITIES, 2),
        ("{word} {pos} {gap}", "", POS, 1),
        ("{word} {pos} yes", "word tag space_after", POS, 1),
        (
            "{word} {ner} O _ _ {gap}",
            "TOKEN NE-COARSE-LIT NE-NESTED NEL-LIT NEL-METO MISC",
            ENTITIES,
            2,
        ),
        ("{word} {ner} {ner} {inner}", "TOKEN NE-COARSE-LIT NE-FINE-LIT NE-NESTED", ENTITIES, 3),
    ],
)
def test_the_main_layer_is_the_last_plausible_column(shape, header, shown, layers):
    text = table(shape, header)
    result = read(text)
    assert (result.shown, len(result.layers)) == (shown, layers)
    assert read(result.written()).shown == shown
    assert (
        read(text, **{k: getattr(result.options, k) for k in ("token_column", "tag_column")}).shown
        == shown
    )


def test_a_column_that_is_passed_over_is_reported_and_stays_where_it_was():
    text = table("{n} {word} {ner} {inner}")
    result = read(text)
    assert '"column 4" has spans inside those of another' in result.notes
    assert result.written() == text


def test_a_file_without_entities_still_has_them_as_its_main_layer():
    assert read(table("{word} {pos} {chunk} O")).tags()[0] == ["O"] * 5


def test_flags_end_sentences_and_give_spacing_and_ids_start_documents():
    body = table("{word} {ner} {gap}", end="")
    text = "TOKEN\tNE-COARSE-LIT\tMISC\n" + "".join(
        f"# hipe2022:document_id = {x}\n{body}" for x in "aab"
    )
    result = read(text)
    assert (result.documents, result.shown) == (["a", "b"], " | ".join([ENTITIES] * 3))
    assert result.sentences[0].text == "Mira Holt sells plums."
    assert read(result.written()).documents == ["a", "b"]


def test_a_table_without_breaks_is_split_on_request():
    text = table("{word} {ner}", end="") * 1100
    assert "at most 10,000 tokens" in refusal(text)
    assert read(text, split_sentences=True).shown == " | ".join([ENTITIES] * 1100)
    quoted = "".join(f"{word}\tO\n" for word in ['"', "Go", "!", '"', "So", ".", '"', "No"])
    assert read(quoted, split_sentences=True).tokens == [
        ['"', "Go", "!", '"'],
        ["So", "."],
        ['"', "No"],
    ]


@pytest.mark.parametrize("middle", [" ", " -X- _ "])
def test_a_label_may_hold_a_space(middle):
    rows = [
        ("Mira", "B-Full name"),
        ("Holt", "I-Full name"),
        ("sings", "O"),
        ("a", "O"),
        (".", "O"),
    ]
    text = "".join(f"{word}{middle}{tag}\n" for word, tag in rows)
    assert read(text, format="columns").tags() == [[tag for _, tag in rows]]


def test_a_row_without_a_token_is_left_out_with_a_note():
    result = read("Mira\tB-PER\n \tO\nsings\tO\n\nOskar\tB-PER\n\tO\nrows\tO\n")
    assert result.shown == "Mira/B-PER sings/O | Oskar/B-PER rows/O"
    assert "2 times, first on line 2" in result.notes


@pytest.mark.parametrize("title", ["Corpus\n", "Corpus\t\n"])
def test_a_title_of_one_word_is_no_token(title):
    result = read(title + table("{word} {pos}"))
    assert (result.shown, 'title was left out ("Corpus"' in result.notes) == (POS, True)


def test_columns_that_vary_by_sentence_are_cut_off():
    text = table("{n} {word} {lemma} {pos} _ 0 _").replace("\t0\t_", "\t0\t_\t_", 5)
    result = read(text)
    assert (result.shown, "varies by sentence" in result.notes) == (POS, True)


def test_an_apostrophe_against_formulas_is_reported():
    assert "pandas" in write(corpus("(/-LRB-"), [WORDS], "columns", separator="comma")[1]


@pytest.mark.parametrize(
    "text",
    [
        "1\tMira\tB-PER\t-\tann\n2\tsang\tO\t-\t-\n\n1\tBo\tB-PER\t-\tann\n2\tran\tO\t-\t-\n",
        "token\tgold\tpred\nMira\tB-PER\tO\nsang\tO\tO\n\nBo\tB-PER\tB-PER\nran\tO\tB-LOC\n",
        "Satz;Wort;Tag;Bemerkung\n1;Mira;B-PER;\n1;sang;O;unsicher\n2;Bo;B-PER;\n2;ran;O;\n",
    ],
)
def test_names_predictions_and_remarks_are_not_the_main_layer(text):
    assert read(text).shown == "Mira/B-PER sang/O | Bo/B-PER ran/O"


def test_spacing_is_known_by_its_values():
    text = "Mira\tPROPN\tspace\nsang\tVERB\tnospace\n.\tPUNCT\tspace\n"
    assert read(text).shown == "Mira/PROPN sang/VERB ./PUNCT"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a dog ran\td n v\nthe cat sat\td n v\n", "a/d dog/n ran/v | the/d cat/n sat/v"),
        ("Go\tVERB\nBo ran off\tPROPN VERB ADP\n", "Go/VERB | Bo/PROPN ran/VERB off/ADP"),
        ("id;sentence;pos\n1;Bo ran;PROPN VERB\n2;Go;VERB\n", "Bo/PROPN ran/VERB | Go/VERB"),
    ],
)
def test_rows_of_sentences_with_small_tags_or_single_words(text, shown):
    assert read(text).shown == shown
