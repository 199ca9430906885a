import csv
import io

import pytest

from tests.formats.files import SPAN_LAYER, WORDS, corpus, read, refusal, write
from workbench.corpus.kinds import TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.formats.value_columns import LEMMA

ROWS = [["The", "DET"], ["dog", "NOUN"], ["ran", "VERB"], [], ["A", "DET"], ["cat", "NOUN"]]
SHOWN = "The/DET dog/NOUN ran/VERB | A/DET cat/NOUN"
NUMBERED = [
    (1, 1, *ROWS[0]),
    (1, 2, *ROWS[1]),
    (1, 3, *ROWS[2]),
    (2, 1, *ROWS[4]),
    (2, 2, *ROWS[5]),
]
SHARED_TASK = """-DOCSTART- -X- -X- O

Ann NNP B-NP I-PER
Lee NNP I-NP I-PER
paid VBD B-VP O
# # B-NP O

-DOCSTART- -X- -X- O

Rome NNP B-NP I-LOC
Oslo NNP I-NP B-LOC
"""


def table(rows, mark="\t"):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


LAYOUTS = {
    "bare": ROWS,
    "header": [["word", "pos"], *ROWS],
    "header in capitals": [["TOKEN", "TAG"], *ROWS],
    "header in another language": [["Sana", "Luokka"], *ROWS],
    "title and header": [["My little tagged corpus"], [], ["Token", "Label"], *ROWS],
    "long title": [["Our notes"], ["Made in May"], ["By two of us"], [], ["word", "tag"], *ROWS],
    "title": [["My little tagged corpus"], *ROWS],
    "comments": [["# text = The dog ran"], *ROWS[:4], ["# a free remark here"], *ROWS[4:]],
    "index": [[i, *row] if row else [] for i, row in zip([1, 2, 3, 0, 1, 2], ROWS, strict=True)],
    "index without blank lines": [row[1:] for row in NUMBERED],
    "index with an empty row": [NUMBERED[0][1:], (), *(row[1:] for row in NUMBERED[1:])],
    "running index": [
        [i, *row] if row else [] for i, row in zip([1, 2, 3, 0, 4, 5], ROWS, strict=True)
    ],
    "trailing dashes": [[*row, "-", "-"] if row else [] for row in ROWS],
    "lemmas": [[*row, row[0].lower()] if row else [] for row in ROWS],
    "tags first": [row[::-1] for row in ROWS],
    "sentence ids": [(s, word, tag) for s, _, word, tag in NUMBERED],
    "sentence ids and index": NUMBERED,
    "sentence ids last": [("word", "tag", "sent_id"), *((w, t, s) for s, _, w, t in NUMBERED)],
    "ids with an empty row": [("id", "n", "word", "tag"), NUMBERED[0], (), *NUMBERED[1:]],
    "row numbers": [
        ("row", "sentence", "word", "tag"),
        *((n, s, w, t) for n, (s, _, w, t) in enumerate(NUMBERED)),
    ],
    "remarks": [["word", "tag", "notes"], *([*row, "ok"] if row else [] for row in ROWS)],
    "repeated header": [["word", "pos"], *ROWS[:4], ["word", "pos"], *ROWS[4:]],
}


@pytest.mark.parametrize("mark", ["\t", " ", ",", ";", "|", ", ", "   ", " \t"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_and_separator_gives_the_same_corpus(layout, mark):
    result = read(table(LAYOUTS[layout], mark))
    assert (result.shown, result.layers) == (SHOWN, (WORDS, LEMMA)[: 1 + (layout == "lemmas")])
    assert read(result.written()).shown == SHOWN


def test_a_sentence_id_may_be_filled_on_the_first_row_only():
    rows = [(f"Sentence: {s}" if i == 1 else "", w, t, "O") for s, i, w, t in NUMBERED]
    for header in ([], [("Sentence #", "Word", "POS", "Tag")]):
        result = read(table(header + rows, ","), tag_column=3)
        assert (result.shown, result.options.sentence_column) == (SHOWN, 1)


@pytest.mark.parametrize("ids", ["1 1 n/a 2 2", "1 2 1 2 2"])
def test_odd_sentence_ids_are_reported(ids):
    rows = [(id_, *row[2:]) for id_, row in zip(ids.split(), NUMBERED, strict=True)]
    assert "sentence id" in read(table([("sentence", "word", "tag"), *rows])).notes


def test_of_several_tag_columns_the_last_is_the_main_one():
    result = read(SHARED_TASK)
    assert result.shown == "Ann/B-PER Lee/I-PER paid/O #/O | Rome/B-LOC Oslo/B-LOC"
    assert [layer.kind.name for layer in result.layers] == ["span", "token", "span"]
    assert (result.options.scheme, len(result.documents), result.notes) == ("iob1", 2, "")
    assert read(SHARED_TASK, tag_column=2).tags()[0] == ["NNP", "NNP", "VBD", "#"]
    written = result.written(scheme="iob1", separator="space")
    assert written.startswith("-DOCSTART- -X- -X- O\n\nAnn NNP I-NP I-PER\n")


@pytest.mark.parametrize(
    "line", ["-DOCSTART- O", "-DOCSTART-", "-docstart- -X- O O", "-DOCSTART O"]
)
def test_docstart_has_several_spellings(line):
    result = read(f"{line}\n\nAnn B-PER\n{line}\nran O\n")
    assert (result.shown, len(result.documents)) == ("Ann/B-PER | ran/O", 2)


@pytest.mark.parametrize("mark", ["\t", " ", ","])
def test_hashes_and_words_that_look_like_values_are_tokens(mark):
    words = ["#", "#topic", "NA", "null", "1.10", "007", "word", "<s>", "_"]
    text = "# text = a, b\n" + table([(word, "X") for word in words], mark)
    assert read(text).tokens == [words]


def test_a_first_token_that_names_a_column_is_still_a_token():
    assert read("word\tNOUN\nlists\tNOUN\ngrow\tVERB\nfast\tADV\n").tokens[0][0] == "word"
    assert read("Text N\nis V\nshort A\nnow R\n").tokens[0][0] == "Text"


@pytest.mark.parametrize("mark", ["\t", " ", ","])
def test_a_lone_quotation_mark_is_a_token(mark):
    rows = [('"', "PUNCT"), ("Go", "VERB"), ('"', "PUNCT"), ("now", "ADV")]
    assert read(table(rows, mark)).shown == '"/PUNCT Go/VERB "/PUNCT now/ADV'


@pytest.mark.parametrize("mark", "\t,;")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_table_saved_by_a_spreadsheet_is_unquoted(mark, quoting):
    words = ["Say", '"', ",", ";", "New York", 'a "b"']
    saved = io.StringIO()
    csv.writer(saved, delimiter=mark, quoting=quoting).writerows((word, "X") for word in words)
    assert read(saved.getvalue()).tokens == [words]


def test_an_unquoted_comma_is_a_token():
    assert (
        read("Yes,INTJ\n,,PUNCT\nsir,NOUN\n,\nNo,UH\n,,,\n").shown
        == "Yes/INTJ ,/PUNCT sir/NOUN | No/UH ,/,"
    )


def test_tags_may_hold_commas_slashes_and_underscores():
    assert read("dogs N,pl\nbark V,pl\nnow R,x\n").shown == "dogs/N,pl bark/V,pl now/R,x"
    assert read("dogs,N_PL\nbark,V_PL\nnow,R_X\n").shown == "dogs/N_PL bark/V_PL now/R_X"
    assert read("dogs\tN/PL\tA/B\nbark\tV/PL\tA/C\n").tokens == [["dogs", "bark"]]


def test_tags_in_lower_case_or_as_numbers_are_read():
    assert read("a thing\nb deed\nc thing\n\nd thing\ne deed\nf thing\n").tags()[1][0] == "thing"
    assert read("Ann\t1\nran\t0\nhome\t0\n").shown == "Ann/1 ran/0 home/0"


@pytest.mark.parametrize("words", [["w4", "w9", "w2"], ["40", "7", "12"]])
@pytest.mark.parametrize("first", ["123", ["s1", "s1", "s1"]])
def test_tokens_that_look_like_ids_follow_the_real_ids(first, words):
    assert read(table(zip(first, words, "XYX", strict=True))).tokens == [words]


def test_a_missing_tag_is_unknown():
    result = read("The\tDET\ndog\t_\nran\t\noff\nthen\tADV\n")
    assert result.shown == "The/DET dog ran off then/ADV"
    assert "line 4" in result.notes


def test_a_column_that_fills_only_after_the_sample_is_reported():
    assert "Column 3 is mostly empty" in read("a\tX\t_\n\n" * 3000 + "b\tX\tB-PER\n").notes


def test_one_token_a_line_is_untagged():
    result = read("The\ndog\n.\n\nA\ncat\n")
    assert (result.shown, result.layers) == ("The dog . | A cat", ())


@pytest.mark.parametrize(
    ("scheme", "tags"),
    [
        ("iob2", "B-A-B I-A-B B-A-B O B-C"),
        ("iob1", "I-A-B I-A-B B-A-B O I-C"),
        ("bioes", "B-A-B E-A-B S-A-B O S-C"),
        ("bilou", "B-A-B L-A-B U-A-B O U-C"),
    ],
)
def test_span_schemes_are_detected_and_written(scheme, tags):
    text = table(zip("vwxyz", tags.split(), strict=True)) + "\n"
    result = read(text)
    assert (result.options.scheme, result.layers, result.notes) == (scheme, (SPAN_LAYER,), "")
    assert result.tags() == [["B-A-B", "I-A-B", "B-A-B", "O", "B-C"]]
    assert result.written(scheme=scheme) == text
    assert read(result.written()).options.scheme == "iob2"


def test_a_stray_inside_tag_starts_a_span_and_is_reported():
    result = read("Ann\tB-PER\nin\tO\nRome\tI-LOC\n")
    assert result.shown == "Ann/B-PER in/O Rome/B-LOC"
    assert '"I-LOC" on line 3' in result.notes


def test_a_mistyped_span_tag_is_reported_or_refused():
    text = "Ann\tB-PER\nin\tO\nRome\tLOC\n"
    assert '"LOC"' in read(text).notes
    assert "line 3: expected a span tag" in refusal(text, scheme="iob2")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "in O\nNew York B-LOC\nnow O\n",
            {"format": "columns"},
            "line 2: expected 2 columns, found 3",
        ),
        ("a\tX\tO\nb\tO\nc\tX\tO\n", {}, "line 2: expected 3 columns, found 2"),
        ('a,X\n"b,X\nc,X\n', {}, "line 2: expected quotation marks in pairs"),
        ("a\tX\n", {"tag_column": 5}, "expected tags in column 5, found only 2 columns"),
        ("a\tX\n", {"tag_column": 1, "token_column": 1}, "different columns"),
        ("sentence,tag\n1,X\n1,Y\n", {"format": "columns"}, "expected a column of tokens"),
        ("text,label\nI like it a lot,pos\nIt was not so good,neg\n", {}, "one token a row"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(text, options, message):
    assert message in refusal(text, **options)


def test_the_default_export_is_bare():
    assert write(corpus("Dogs/NOUN bark | Hi/X"), [WORDS], "columns") == (
        "Dogs\tNOUN\nbark\t_\n\nHi\tX\n\n",
        "",
    )


def test_an_export_gives_back_comments_and_other_columns():
    text = "# newdoc id = a\n1\tAnn\tB-PER\t-\tkim\n2\tran\tO\t-\t-\n3\t.\tO\t-\t-\n\n"
    result = read(text)
    assert (result.documents, result.layers, result.written()) == (["a"], (SPAN_LAYER,), text)


def test_several_layers_keep_their_names():
    lemma, upos = (LayerSpec(name, TAGS) for name in ("mood", "upos"))
    tags = {"tags": ("B-X",), "mood": (None,), "upos": ("NOUN",)}
    items = [Document("d"), Sentence(("a",), tags)]
    result = read(write(items, [SPAN_LAYER, lemma, upos], "columns")[0])
    assert (result.layers, result.sentences[0].tags) == ((SPAN_LAYER, lemma, upos), tags)


def test_formulas_stay_text_in_csv():
    items = corpus("=1+1/X +/X -/-LRB- @ann/X '=a/X 's/X")
    text, _ = write(items, [WORDS], "columns", separator="comma")
    assert not any(cell[:1] in "=+-@" for row in csv.reader(io.StringIO(text)) for cell in row)
    assert read(text).sentences[0].tokens == items[1].tokens
    assert read(text).tags()[0][2] == "-LRB-"


def test_a_token_that_would_be_misread_is_reported():
    items = [Document("d"), Sentence(("-DOCSTART-", "# a = b", "a\tb"))]
    text, notes = write(items, [WORDS], "columns")
    assert len(read(text).tokens[0]) == 3
    assert "word joiner" in notes
    assert "written as a space" in notes
