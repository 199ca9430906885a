import json
import math
from pathlib import Path

import pytest

from tests.tagging.hmm.test_hmm import EMISSIONS, TRANSITIONS
from workbench import Tagger
from workbench.store.opening import open_project


@pytest.fixture(autouse=True)
def untagged(workbench):
    Path("new.txt").write_text("bears fish\n\nwolves fish\n\nfish\n")
    assert workbench("import", "h.workbench", "new.txt").code == 0


def make(workbench, text, *more, encoding="utf-8"):
    Path("tables.json").write_text(text, encoding=encoding)
    outcome = workbench("train", "h.workbench", "--tables", "tables.json", *more)
    workbench("export-model", "h.workbench", "-o", "hmm.tagger")
    return outcome


def tables(transitions=TRANSITIONS):
    return json.dumps({"transitions": transitions, "emissions": EMISSIONS})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_given_tables_tag_and_give_a_sentences_probability(workbench, encoding):
    assert make(workbench, tables(), encoding=encoding).code == 0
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


def test_settings_that_tables_have_no_use_for_are_refused(workbench):
    assert "HMM from tables" in make(workbench, tables(), "--baum-welch").err
    assert "isn't a setting of the CRF" in make(workbench, tables(), "--model", "crf").err


def test_an_impossible_sentence_gets_no_suggestion_and_the_others_do(workbench):
    assert "with 2 tags" in make(workbench, tables()).out
    assert workbench("retag", "h.workbench").code == 0
    with open_project(Path("h.workbench")) as project:
        (layer,) = project.tagsets.layers()
        assert [tag.name for tag in project.tagsets.tags(layer)] == ["noun", "verb"]
        shown = project.views.annotated(layer, project.text.outline().ids)
    assert [s.suggested for s in shown] == [("noun", "verb"), (None, None), ("noun",)]
    assert "has a current suggestion" in workbench("retag", "h.workbench").out
    assert 'don\'t have "wolves"' in workbench("explain", "h.workbench", "wolves", "--token", 1).err


def test_an_impossible_sentence_is_scored_as_wrong(workbench):
    Path("dev.slash").write_text("bears/noun fish/verb\nwolves/noun fish/verb\n")
    assert workbench("import", "h.workbench", "dev.slash", "--split", "dev").code == 0
    assert make(workbench, tables(), "--json").json["score"] == 0.5
    assert workbench("evaluate", "h.workbench", "--json").json["accuracy"] == 0.5
