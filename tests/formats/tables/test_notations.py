"""Tables with rules of their own, and tables with a sentence a row."""

import random
from contextlib import suppress

import pytest

from tests.formats.files import read, refusal
from tests.formats.test_properties import check_values, damaged
from workbench.corpus.errors import WorkbenchError
from workbench.formats.kept import sentence_facts

NEGRA = """%% word lemma tag morph edge parent
#FORMAT 4
#BOT WORDTAG
1 NE Y a name
#EOT WORDTAG
#BOS 1 0 0 0
Mira\t\t\tMira\t\tNE\tNom.Sg\tSB\t500\tSB\t501
rudert\t\t\trudern\t\tVVFIN\t3.Sg\tHD\t500 %% a remark
#500\t\t\t--\t\tS\t--\t--\t0
#EOS 1
"""
ONTONOTES = """#begin document (a); part 000
a  0  0  Mira  NNP  *  -  -  -  -  (PER*  -
a  0  1  Holt  NNP  *  -  -  -  -  *)  -

a  0  0  Varn  NNP  *  -  -  -  -  (ORG)  (ARG0*)  (0)
a  0  1  sang  VBD  *  -  -  -  -  *  (V*)  -

#end document
"""
ENTITIES = "Mira/B-PER Holt/I-PER | Varn/B-ORG sang/O"
FILES = {
    "NeGra 4": (NEGRA, "Mira/NE rudert/VVFIN"),
    "NeGra 3": (
        "#BOS 1\nMira NE -- SB 0\n#EOS 1\n#BOS 2\nJa ITJ -- -- 0\n#EOS 2\n",
        "Mira/NE | Ja/ITJ",
    ),
    "CoNLL-2012": (ONTONOTES, ENTITIES),
    "tweets": (
        "TWEET\t1\t2020\nTOKENS\n^\tMira\nV\trows\n\nTWEET\t2\t2020\nTOKENS\n!\tHi\n",
        "Mira/^ rows/V | Hi/!",
    ),
    "Python lists": (
        """sentence,tags\n"['Mira', 'Holt']","['B-PER', 'I-PER']"\n"""
        """"['Varn', 'sang']","['B-ORG', 'O']"\n""",
        ENTITIES,
    ),
    "JSON lists": (
        '["Mira", "Holt"]\t["B-PER", "I-PER"]\n["Varn", "sang"]\t["B-ORG", "O"]\n',
        ENTITIES,
    ),
    "NumPy arrays": (
        """id,tokens,ner\n0,"['Mira'\n 'Holt']",['B-PER' 'I-PER']\n"""
        """1,['Varn' 'sang'],['B-ORG' 'O']\n""",
        ENTITIES,
    ),
    "spaced": ("text,labels\nMira Holt,B-PER I-PER\nVarn sang,B-ORG O\n", ENTITIES),
    "spaced, tags first": ("B-PER I-PER\tMira Holt\nB-ORG O\tVarn sang\n", ENTITIES),
    "commas between tags": (
        "sentence;word_labels\nMira Holt;B-PER,I-PER\nVarn sang;B-ORG,O\n",
        ENTITIES,
    ),
    "two layers": (
        "Text\tPOS\tTag\nMira Holt\tNNP NNP\tB-PER I-PER\nVarn sang\tNNP VBD\tB-ORG O\n",
        ENTITIES,
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_it_is_read_with_no_options_and_again_with_those_that_were_guessed(name):
    text, shown = FILES[name]
    result = read(text)
    assert result.shown == shown
    guessed = {key: getattr(result.options, key) for key in result.options.__slots__}
    assert read(text, **guessed).shown == shown
    assert read(result.written()).shown == shown


def test_further_columns_become_layers():
    assert read(NEGRA).sentences[0].tags["lemma"] == ("Mira", "rudern")
    assert read(ONTONOTES).tags("pos") == read(FILES["two layers"][0]).tags("POS")
    assert read(ONTONOTES).documents == ["(a); part 000"]
    assert sentence_facts(read(FILES["NumPy arrays"][0]).sentences[1]) == {"id": "1"}


def test_a_list_is_parsed_with_its_escapes_and_numbers_need_their_names():
    text = """tokens\tner_tags\n['Zo\\xeb', "'s", ',']\t[1, 0, -100]\n"""
    assert "Give the tag names" in refusal(text)
    assert read(text, tag_names=("O", "B-PER")).shown == "Zoë/B-PER 's/O ,"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILES["spaced"][0] + "Hi there you,O O\n", "line 4: expected 3 tags in column 2"),
        (FILES["JSON lists"][0] + '["a", "b\t["O"]\n', "line 3: expected a list of words"),
        (NEGRA.replace("\t3.Sg\tHD\t500", ""), "line 8: expected a NeGra row"),
        (ONTONOTES.replace("*)  -", "PER  -"), "line 3: expected a CoNLL-2012 row"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_result_or_our_own_error(name, rounds=40):
    chance = random.Random(name)
    for _ in range(rounds):
        with suppress(WorkbenchError):
            result = read(
                damaged(FILES[name][0].encode(), chance), format=chance.choice([None, "columns"])
            )
            check_values(result)
            result.written()


def test_conll_2009_gives_its_gold_columns():
    rows = (
        "1 Mira Mira mira NNP NN _ _ 2 2 SBJ SBJ _ _ A0\n"
        "2 sings sing sing VBZ NNS _ _ 0 0 ROOT ROOT Y sing.01 _\n\n"
        "1 Yes yes yes UH UH _ _ 0 0 ROOT ROOT _ _\n"
    )
    result = read(rows.replace(" ", "\t"))
    assert result.shown == "Mira/NNP sings/VBZ | Yes/UH"
    assert result.tags("lemma") == [["Mira", "sing"], ["yes"]]
