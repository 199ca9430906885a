import json
import math
from pathlib import Path

import pytest

from tests.tagging.test_hmm import EMISSIONS, TRANSITIONS
from workbench import Tagger


def make(workbench, text, encoding="utf-8", output="hmm.tagger"):
    Path("tables.json").write_text(text, encoding=encoding)
    return workbench("make-hmm", "tables.json", "-o", output)


def tables(transitions=TRANSITIONS):
    return json.dumps({"transitions": transitions, "emissions": EMISSIONS})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_given_tables_tag_and_give_a_sentences_probability(workbench, encoding):
    assert make(workbench, tables(), encoding).code == 0
    why = workbench("explain", "hmm.tagger", "bears fish", "--token", 1, "--json").json
    assert why["best"] == ["noun", "verb"]
    assert math.exp(why["best_log_probability"]) == pytest.approx(0.000364)
    assert math.exp(why["log_probability"]) == pytest.approx(0.000364 + 0.0000616 + 7.1e-8)
    shown = workbench("explain", "hmm.tagger", "bears fish", "--token", 1).out
    assert "log P(words) is -7.76, and log P(words, best tags) is -7.92" in shown


def test_a_trigram_history_is_two_tags_with_a_space(workbench):
    assert make(workbench, tables({"* *": {"verb": 1}, "* verb": {"noun": 1}})).code == 0
    assert Tagger.load("hmm.tagger").tag(["bears", "fish"]) == ["verb", "noun"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "isn't JSON"),
        ("[]", '"transitions" and "emissions"'),
        (tables([1]), "table of tables"),
        (tables({"*": {"adverb": 1}}), '"adverb", which has no emissions'),
        (tables({"*": {"noun": 10**400}}), "from 0 to 1"),
    ],
)
def test_faulty_tables_are_named_and_nothing_is_written(workbench, text, cause):
    outcome = make(workbench, text)
    assert outcome.code == 1 and "tables.json" in outcome.err and cause in outcome.err
    assert not Path("hmm.tagger").exists()


def test_it_never_replaces_a_project(workbench, animals):
    assert "is a project" in make(workbench, tables(), output=animals).err
    assert workbench("info", animals).code == 0
