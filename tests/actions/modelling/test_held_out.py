import numpy as np

from tests.corpus_builder import fill
from workbench.actions.editing.documents import set_split
from workbench.actions.modelling.held_out import ENOUGH_GOLD, split_data
from workbench.actions.modelling.model_facts import ModelFacts, runs
from workbench.corpus.records import Split


def test_a_share_is_held_out_once_there_is_enough_gold_and_stays_held_out(project):
    layer, _ = fill(project, ["a/X"] * (ENOUGH_GOLD - 1) + ["untagged"] * 50)
    assert len(split_data(project, layer).held_out) == 0
    fill(project, ["a/X"])
    early = split_data(project, layer)
    fill(project, ["a/X"] * 750)
    late = split_data(project, layer)
    assert 48 <= len(late.held_out) <= 52
    assert set() < set(early.held_out) < set(late.held_out)
    assert set(early.training) < set(late.training)
    assert set(late.held_out).isdisjoint([*late.training, *late.text])


def test_named_sets_come_first_and_neither_is_learned_from(project):
    layer, ids = fill(project, ["a/X"] * 400)
    set_split(project, ids[:3], Split.TEST)
    assert split_data(project, layer).held_out.tolist() == ids[:3]
    set_split(project, ids[3:5], Split.DEV)
    division = split_data(project, layer)
    assert (division.held_out.tolist(), division.title) == (ids[3:5], "the dev set")
    assert division.training.tolist() == division.text.tolist() == ids[5:]


def test_nothing_is_taken_from_the_train_set(project):
    layer, ids = fill(project, ["a/X"] * 400)
    set_split(project, ids, Split.TRAIN)
    assert split_data(project, layer).training.tolist() == ids


def test_a_model_remembers_exactly_which_sentences_it_learned_from():
    learned = np.random.default_rng(0).random(500) < 0.7
    facts = ModelFacts(learned_from=runs(np.flatnonzero(learned)))
    assert facts.has_seen(np.arange(500)).tolist() == learned.tolist()
