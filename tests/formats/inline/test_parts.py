import random
from contextlib import suppress

import pytest

from tests.formats.files import WORDS, corpus, read, refusal, write
from tests.formats.test_properties import check_values, damaged
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence

POS = "Mira/PROPN sells/VERB plums/NOUN ./PUNCT"
LEMMAS = {"lemma": ["Mira", "sell", "plum", "."]}
FILES = {
    "Mira|PROPN sells|VERB plums|NOUN .|PUNCT": (POS, {}),
    r"Mira\PROPN sells\VERB plums\NOUN .\PUNCT": (POS, {}),
    "Mira#PROPN sells#VERB plums#NOUN .#PUNCT": (POS, {}),
    "PROPN/Mira VERB/sells NOUN/plums PUNCT/.": (POS, {}),
    "Mira/PROPN/Mira sells/VERB/sell plums/NOUN/plum ./PUNCT/.": (POS, LEMMAS),
    "Mira/Mira/PROPN sells/sell/VERB plums/plum/NOUN ././PUNCT": (POS, LEMMAS),
    "Mira_PROPN_Mira sells_VERB_sell plums_NOUN_plum ._PUNCT_.": (POS, LEMMAS),
    "Mira|Mira|PROPN sells|sell|VERB plums|plum|NOUN .|.|PUNCT": (POS, LEMMAS),
    "Mira|NNP|B-PER sells|VBZ|O plums|NNS|O .|.|O": (
        "Mira/B-PER sells/O plums/O ./O",
        {"column 2": ["NNP", "VBZ", "NNS", "."]},
    ),
    "Mira/NNP/Mira/B-PER sells/VBZ/sell/O plums/NNS/plum/O ./././O": (
        "Mira/B-PER sells/O plums/O ./O",
        {"column 2": ["NNP", "VBZ", "NNS", "."], **LEMMAS},
    ),
    "Mira|n sells|v ripe|a plums|n pears|n and|c figs|n": (
        "Mira/n sells/v ripe/a plums/n pears/n and/c figs/n",
        {},
    ),
}


@pytest.mark.parametrize("text", FILES)
def test_each_part_is_known_by_what_it_holds(text):
    result, (shown, others) = read(text + "\n"), FILES[text]
    assert (result.options.format, result.shown) == ("slash", shown)
    assert {x.name: result.tags(x.name)[0] for x in result.layers[1:]} == others
    assert (
        read(
            text + "\n",
            **{
                k: getattr(result.options, k)
                for k in ("format", "separator", "token_column", "tag_column")
            },
        ).shown
        == shown
    )


@pytest.mark.parametrize("text", FILES)
def test_a_file_to_be_tagged_keeps_its_other_parts(text):
    result = read(text + "\n", keep_source_tags=True)
    assert result.written(separator=result.options.separator) == text + "\n"


def test_a_mark_inside_a_word_stays_in_the_word_and_its_lemma():
    line = "Add/VERB/add 1/2/NUM/1/2 cups/NOUN/cup of/ADP/of the/DET/the oats/NOUN/oat //SYM//"
    result = read(line + " ./PUNCT/.\n")
    assert result.tokens == [["Add", "1/2", "cups", "of", "the", "oats", "/", "."]]
    assert result.tags("lemma") == [["add", "1/2", "cup", "of", "the", "oat", "/", "."]]


def test_a_missing_part_is_refused_with_its_line():
    good = "Mira|NNP|B-PER sells|VBZ|O plums|NNS|O .|.|O\n"
    assert 'line 2: expected 3 parts in each word, found "Oskar|B-PER"' in refusal(
        good + "Oskar|B-PER rows|VBZ|O\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        "Use a|b or c|d to choose, as you like.\n",
        "Open C:\\Temp and D:\\Data now.\n",
        "We love #NLP and #AI a lot.\n",
    ],
)
def test_prose_with_a_few_marks_stays_prose(text):
    assert read(text).options.format == "text"


@pytest.mark.parametrize("separator", ["bar", "backslash", "hash"])
def test_other_marks_are_written_and_read_back(separator):
    items = corpus("a|b/X c#d/Y e\\f/X g h/Y i/X j/Y k/X")
    assert read(write(items, [WORDS], "slash", separator=separator)[0]).sentences == items[1:]


@pytest.mark.parametrize("format", ["slash", "columns"])
@pytest.mark.parametrize("word", ["\ufeff", "\ufeffDogs"])
def test_a_first_token_keeps_its_u_feff(format, word):
    sentence = Sentence((word, "bark"), {"tags": ("NOUN", "VERB")})
    assert read(write([sentence], [WORDS], format)[0]).shown == f"{word}/NOUN bark/VERB"


def test_a_tag_on_the_byte_order_mark_is_not_a_token():
    assert read("\ufeff/X dogs/NOUN bark/VERB\n").tags() == [["X", "NOUN", "VERB"]]


@pytest.mark.parametrize("text", FILES)
def test_a_damaged_file_gives_a_result_or_our_own_error(text):
    chance = random.Random(text)
    for _ in range(30):
        with suppress(WorkbenchError):
            data = damaged(f"{text}\n{text}\n".encode(), chance)
            result = read(data, format=chance.choice([None, "slash"]), keep_source_tags=True)
            check_values(result)
            result.written()


def test_a_missing_space_is_reported():
    text = "Mira|PROPN sells|VERB ripe|ADJplums|NOUN and|CCONJ\n"
    assert "seems to hold a tag" in read(text.replace("ADJ", "ADJ|")).notes


def test_the_part_with_the_word_can_be_chosen():
    assert read("n/Mira v/sells n/plums n/figs\n", format="slash", token_column=2).shown == (
        "Mira/n sells/v plums/n figs/n"
    )
