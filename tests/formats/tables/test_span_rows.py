"""Tables with a text a row, and spans by their offsets."""

import random
from contextlib import suppress
from dataclasses import asdict

import pytest

from tests.formats.files import read, refusal
from workbench.corpus.errors import WorkbenchError

TABLES = [
    """text,entities\nMira Holt left Varn.,"[(0, 9, 'PER'), (15, 19, 'LOC')]"\n""",
    """Mira Holt left Varn.\t{'entities': [(0, 9, 'PER'), (15, 19, 'LOC')]}\n""",
    'id,label,text\n1,"[{""start"": 0, ""end"": 9, ""labels"": [""PER""]}, '
    '{""start"": 15, ""end"": 19, ""labels"": [""LOC""]}]",Mira Holt left Varn.\n',
    "text;start;end;label\nMira Holt left Varn.;0;9;PER\nMira Holt left Varn.;15;19;LOC\n",
    "text;start;end;label\nMira Holt left Varn.;0;8;PER\nMira Holt left Varn.;15;18;LOC\n",
]


@pytest.mark.parametrize("text", TABLES)
def test_each_layout_gives_the_spans_and_reads_the_same_with_its_guesses(text):
    result = read(text)
    assert result.shown == "Mira/B-PER Holt/I-PER left/O Varn/B-LOC ./O"
    assert read(text, **asdict(result.options)).shown == result.shown


def test_an_empty_cell_is_unknown_and_an_empty_list_is_outside():
    result = read(TABLES[0] + "It rained,\nIt stopped,[]\n")
    assert result.shown.endswith("| It rained | It/O stopped/O")


def test_a_fault_names_its_line():
    assert "line 3: expected a list of spans" in refusal(TABLES[0] + "It rained,none\n")
    assert "line 3: expected a span within" in refusal(TABLES[0] + """Go,"[(0, 9, 'X')]"\n""")


def test_tokens_with_their_offsets_are_still_tokens():
    text = "sentence,word,start,end,tag\nAnn ran off,Ann,0,3,B-PER\nAnn ran off,ran,4,7,O\n"
    assert read(text).shown == "Ann/B-PER ran/O"


@pytest.mark.parametrize("text", TABLES)
def test_damage_gives_no_other_error(text):
    chance = random.Random(0)
    for _ in range(60):
        at = chance.randrange(len(text))
        damaged = text[:at] + chance.choice(["", *"[]{}(),;'\"\n9²"]) + text[at + 1 :]
        with suppress(WorkbenchError):
            assert all(read(damaged).tokens)


def test_the_rows_of_a_text_may_lie_apart_and_have_offsets_with_a_point():
    rows = "Bo left Varn,8.0,12.0,LOC\nIt rained,,,\nBo left Varn,0.0,2.0,PER\n"
    assert (
        read(f"text,start,end,label\n{rows}").shown == "Bo/B-PER left/O Varn/B-LOC | It/O rained/O"
    )
    assert "line 5: expected two whole" in refusal(f"text,start,end,label\n{rows}Go on,x,2,PER\n")
