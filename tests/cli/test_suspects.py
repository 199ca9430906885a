import pytest

from tests.corpus_builder import ANIMALS


@pytest.fixture
def spoilt(workbench, tmp_path):
    wrong = ["the/DET dog/VERB barks/VERB", "a/DET cat/NOUN sleeps/ADJ [bold]/NOUN"]
    (tmp_path / "a.slash").write_text("\n".join([*ANIMALS * 5, *wrong]))
    assert workbench("import", "p.workbench", "a.slash").code == 0
    return "p.workbench"


def test_suspects_are_numbered_from_one_and_worst_first(workbench, spoilt):
    found = workbench("suspects", spoilt, "--json").json
    expected = {"sentence": 31, "token": 2, "gold": "VERB", "suggested": "NOUN"}
    assert found[0] == {**expected, "score": found[0]["score"]}
    assert 1 >= found[0]["score"] > found[1]["score"] > 0
    assert workbench("suspects", spoilt, "--json", "--limit", 1).json == found[:1]


def test_the_table_shows_each_suspect_in_its_text(workbench, spoilt):
    table = workbench("suspects", spoilt).out
    assert table.splitlines()[1].split()[:7] == ["the", "[dog]", "barks", "VERB", "NOUN", "31", "2"]
    assert "a cat [sleeps] [bold]" in table


def test_a_layer_that_is_not_there_is_named(workbench, spoilt):
    outcome = workbench("suspects", spoilt, "--layer", "nope")
    assert (outcome.code, outcome.out) == (1, "")
    assert 'no layer "nope"' in outcome.err
