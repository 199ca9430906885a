import csv
import io
import random

import pytest

from tests.formats.files import SPAN_LAYER, conllu, read, refusal, write
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import NOTHING_INSIDE, Span, from_spans, to_spans
from workbench.formats.examples import as_text

SPANS_OF_CHOIR = [Span(1, 3, "ORG"), Span(1, 2, "LOC")]
CHOIR = Sentence(("The", "Varn", "Choir", "sang"), {"tags": from_spans(SPANS_OF_CHOIR, "OOOO")})
TWO_LEVELS = "The\tO\tO\nVarn\tB-ORG\tB-LOC\nChoir\tI-ORG\tO\nsang\tO\tO\n\n"
LAYOUTS = {
    "bare": TWO_LEVELS,
    "numbered, under a source line": (
        "#\tnotebook\t[2020]\n1\tThe\tO\tO\n2\tVarn\tB-ORG\tB-LOC\n3\tChoir\tI-ORG\tO\n"
        "4\tsang\tO\tO\n\n"
    ),
    "beside parts of speech and chunks": (
        "The\tDT\tB-NP\tO\tO\nVarn\tNNP\tI-NP\tB-ORG\tB-LOC\nChoir\tNNP\tI-NP\tI-ORG\tO\n"
        "sang\tVBD\tB-VP\tO\tO\n\n"
    ),
    "named, among other spans": (
        "TOKEN\tNE-COARSE-LIT\tNE-FINE-LIT\tNE-NESTED\nThe\tO\tO\tO\n"
        "Varn\tB-ORG\tB-org.music\tB-LOC\nChoir\tI-ORG\tI-org.music\tO\nsang\tO\tO\tO\n\n"
    ),
    "with an unused level": TWO_LEVELS.replace("\n", "\tO\n", 4),
    "with the inner level first": (
        "The\tO\tO\nVarn\tB-LOC\tB-ORG\nChoir\tO\tI-ORG\nsang\tO\tO\n\n"
    ),
    "with a span said twice": (
        "The\tO\tO\tO\nVarn\tB-ORG\tB-LOC\tB-LOC\nChoir\tI-ORG\tO\tO\nsang\tO\tO\tO\n\n"
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_column_for_each_level_is_one_layer_and_is_written_back(name):
    result = read(LAYOUTS[name], nested=True)
    assert to_spans(result.tags()[0]) == SPANS_OF_CHOIR
    assert result.written() == LAYOUTS[name]


def test_unasked_the_levels_are_two_layers_and_a_note_names_the_option():
    result = read(TWO_LEVELS)
    assert [layer.kind for layer in result.layers] == [SPANS, SPANS]
    assert "--nested" in result.notes


def test_a_crossing_span_is_reported_and_still_written_back():
    text = "a\tB-X\tO\nb\tI-X\tB-Y\nc\tO\tI-Y\n\n"
    result = read(text, nested=True)
    assert result.shown == "a/B-X b/I-X c/O"
    assert "crosses another was left out" in result.notes
    assert result.written() == text


@pytest.mark.parametrize(
    "text",
    [
        "The\tO\nVarn\tB-ORG|B-LOC\nChoir\tI-ORG\nsang\tO\n",
        "The O\nVarn B-ORG|U-LOC\nChoir L-ORG\nsang O\n",
        "".join(
            f"a 0 {n} {word} NN * - - - - {entity} -\n"
            for n, (word, entity) in enumerate(
                zip(CHOIR.tokens, ["*", "(ORG(LOC*)", "*)", "*"], strict=True)
            )
        ),
    ],
)
def test_levels_in_one_cell_are_nested_spans(text):
    assert to_spans(read(text).tags()[0]) == SPANS_OF_CHOIR


def test_too_many_levels_are_refused():
    stack = "|".join(f"B-T{n}" for n in range(9))
    assert "line 1: expected spans nested at most 8 deep" in refusal(f"a\t{stack}\nb\tO\n")


def random_sentence(chance):
    spans, length = [], chance.randint(1, 7)
    for _ in range(chance.randint(0, 5)):
        start = chance.randrange(length)
        span = Span(start, chance.randint(start + 1, length), chance.choice(["PER", "A|b", "LOC"]))
        spans += [span] * (not any(span.crosses(other) for other in spans))
    rest = chance.choices(["O", None], [3, chance.random() < 0.3], k=length)
    return Sentence(
        tuple(chance.choices(["oak", "Elm", "fir"], k=length)), {"tags": from_spans(spans, rest)}
    )


@pytest.mark.parametrize(
    "options",
    [
        {"format": "conllu"},
        {"format": "columns"},
        {"format": "columns", "separator": "comma", "scheme": "bioes"},
        {"format": "columns", "separator": "space", "scheme": "iob1"},
    ],
)
def test_nested_spans_come_back_with_no_options(options):
    chance = random.Random(1)
    for _ in range(25):
        sentences = [CHOIR, *(random_sentence(chance) for _ in range(4))]
        text, notes = write([Document("d"), *sentences], [SPAN_LAYER], **options)
        assert "left out" not in notes
        assert read(text).tags() == [list(one.tags["tags"]) for one in sentences]


def test_two_nested_layers_keep_their_levels_apart():
    other = from_spans([Span(0, 4, "S"), Span(3, 4, "V"), Span(3, 4, "W")], "OOOO")
    tags = {"tags": CHOIR.tags["tags"], "phrases": other, "pos": ("DET", "PROPN", "NOUN", "VERB")}
    layers = [SPAN_LAYER, LayerSpec("phrases", SPANS), LayerSpec("pos", TAGS)]
    again = read(write([Sentence(CHOIR.tokens, tags)], layers, "columns")[0])
    assert again.sentences[0].tags == tags


@pytest.mark.parametrize("format", ["columns", "conllu"])
def test_a_span_known_to_be_empty_stays_so_in_an_unfinished_sentence(format):
    values = (None, "B-PER" + NOTHING_INSIDE, "B-PER", "O")
    text, _ = write([CHOIR, Sentence(CHOIR.tokens, {"tags": values})], [SPAN_LAYER], format)
    assert read(text).tags()[1] == list(values)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "slash"},
        {"format": "vertical", "scheme": "bioes"},
        {"format": "jsonl"},
        {"format": "conllu", "columns": (("tags", "NE"),)},
    ],
)
def test_a_format_with_one_level_gets_the_outermost_and_says_so(options):
    text, notes = write([CHOIR], [SPAN_LAYER], **options)
    again = read(text)
    layer = next(layer for layer in again.layers if layer.kind is SPANS)
    assert again.tags(layer.name) == [["O", "B-ORG", "I-ORG", "O"]]
    assert 'Spans inside others on "tags" were left out' in notes


def test_levels_in_a_column_of_conllu_come_back_as_they_were():
    text = conllu("1 Varn _ PROPN B-ORG|B-LOC\n2 Choir _ NOUN I-ORG")
    result = read(text)
    assert to_spans(result.tags("xpos")[0]) == [Span(0, 2, "ORG"), Span(0, 1, "LOC")]
    assert result.written() == text


def test_an_example_has_a_bracket_for_each_level():
    assert as_text([CHOIR], [SPAN_LAYER]).splitlines()[1] == "\t[ORG[LOC]\t]\t"


def test_the_table_of_spans_has_a_row_for_each_on_every_level():
    quoted = Sentence(
        ('"', "Zoë", '"', "!"), {"tags": (None, "B-PER", "O", "O")}, ("", "", "", " ")
    )
    text, notes = write([Document("notes"), CHOIR, quoted], [SPAN_LAYER], "span-table")
    assert [row[:11] for row in csv.reader(io.StringIO(text), delimiter="\t")][1:] == [
        ["notes", "1", "Varn Choir", "ORG", "4", "14", "The", "sang", "2", "3", "1"],
        ["notes", "1", "Varn", "LOC", "4", "8", "The", "Choir sang", "2", "2", "2"],
        ["notes", "2", "Zoë", "PER", "1", "4", '"', '"!', "2", "2", "1"],
    ]
    assert notes == ""
