import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest

from tests.gui import spanish
from workbench.actions.editing import annotate, documents, history, repair
from workbench.actions.modelling import blind_check
from workbench.actions.modelling.evaluate import evaluate
from workbench.actions.modelling.explain import ranked_tags
from workbench.actions.modelling.held_out import split_data
from workbench.actions.modelling.retag import retag, with_suggestions
from workbench.actions.modelling.training import train_layer
from workbench.cli.main import main
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.tagging.settings import Settings


@pytest.fixture
def project(tmp_path):
    with spanish.make_project(tmp_path / "spanish.workbench") as made:
        yield made


@pytest.fixture
def model(project):
    trained = train_layer(project, project.tagsets.layer("upos"), Settings(), Progress())
    retag(project, trained, Progress())
    return trained


def seen(project, id_):
    return project.views.annotated(project.tagsets.layer("upos"), [id_])[0]


def type_tags(project, model, id_, tags):
    for at, tag in enumerate(tags.split()):
        annotate.set_tag(project, model.layer, seen(project, id_), at, at + 1, tag, model)


def test_a_blind_sentence_never_has_a_suggestion_until_the_draw_is_undone(project, model):
    assert all(seen(project, 17).suggested)
    blind_check.draw(project, [model.layer], 99)
    assert blind_check.blind_sentences(project).tolist() == [17, 18, 19]
    assert not any(seen(project, 17).suggested)
    type_tags(project, model, 17, "DET")
    repair.split_sentence(project, 19, 2, model)
    assert retag(project, model, Progress()) == 0
    assert project.suggestions.sentences(model.layer) == 0
    assert not any(with_suggestions(model, [seen(project, 17)])[0].suggested)
    in_order = [tag.name for tag in project.tagsets.tags(model.layer)]
    assert ranked_tags(project, model.layer, seen(project, 17), 1, model) == in_order
    assert 17 not in split_data(project, model.layer).text
    with pytest.raises(WorkbenchError, match="no gold yet"):
        blind_check.draw(project, [model.layer], 1)
    for _ in range(3):
        history.undo(project)
    assert retag(project, model, Progress()) == 3
    history.redo(project)
    assert not any(seen(project, 18).suggested)


def test_every_untagged_sentence_is_as_likely_to_be_drawn(project):
    drawn = []
    for seed in range(60):
        drawn.append(blind_check.draw(project, project.tagsets.layers(), 1, seed).place.sentence_id)
        history.undo(project)
    assert all(10 < drawn.count(id_) < 30 for id_ in (17, 18, 19))


def test_the_blind_score_is_on_finished_sentences_apart_from_the_assisted_one(
    project, model, capsys
):
    annotate.accept_sentence(project, model.layer, seen(project, 19))
    documents.set_split(project, [19], Split.DEV)
    blind_check.draw(project, [model.layer], 2)
    assert blind_check.blind_scores(project, model, Progress()).blind is None
    type_tags(project, model, 17, "DET NOUN X PUNCT")
    type_tags(project, model, 18, "X")
    scores = blind_check.blind_scores(project, model, Progress())
    blind, other = scores.blind.evaluation, scores.other.evaluation
    assert (scores.drawn, blind.scores.accuracy, blind.caveat) == (2, 0.75, "")
    assert blind.interval[0] < 0.75 < blind.interval[1]
    assert other.scores.accuracy == 1
    assert other.caveat.startswith("100% of this gold was accepted")
    assert evaluate(project, model, Progress()) == replace(other, interval=None)

    with pytest.raises(SystemExit):
        main(["evaluate", str(project.path), "--blind", "--json"])
    assert json.loads(capsys.readouterr().out)["interval"] == list(blind.interval)


def test_with_no_errors_the_interval_is_wilsons():
    wilson = binomtest(100, 100).proportion_ci(method="wilson")
    found = blind_check.confidence_interval(np.full((10, 2), 20))
    assert found == pytest.approx(tuple(wilson), abs=1e-4)


def test_the_interval_holds_the_true_score_when_errors_come_together(monkeypatch):
    monkeypatch.setattr(blind_check, "_RESAMPLES", 200)
    chance, held = np.random.default_rng(0), 0
    for _ in range(200):
        right = chance.binomial(20, chance.beta(3, 1, 50))
        low, high = blind_check.confidence_interval(np.column_stack([2 * right, np.full(50, 40)]))
        held += low <= 0.75 <= high
    assert 180 <= held <= 198
