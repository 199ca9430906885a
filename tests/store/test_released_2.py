"""The project of format 2 opens whole. Like the others in `released/`, it is never made again."""

import shutil
from pathlib import Path

import pytest

from workbench.actions.editing import guidelines, history
from workbench.actions.editing.origins import origin_at
from workbench.actions.modelling.layer_order import used_layers
from workbench.actions.modelling.models import load_model
from workbench.actions.modelling.retag import with_all_suggestions
from workbench.actions.modelling.tokenisers import tokeniser_of
from workbench.actions.team.conflicts import count_conflicts
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.spans import Span, to_spans
from workbench.formats.multiwords import multiword_tokens
from workbench.store.opening import open_project


@pytest.fixture
def project(tmp_path):
    released = Path(__file__).parent / "released" / "format-2.workbench"
    with open_project(shutil.copy(released, tmp_path / "p")) as opened:
        yield opened


def test_it_keeps_the_gold_of_every_kind_and_where_that_came_from(project):
    upos, feats, *_ = layers = project.tagsets.layers()
    assert [layer.kind.name for layer in layers] == ["token", "features", "text", "span"]
    tags = project.text.sentence(2).tags
    assert [tags[name][1] for name in ("upos", "feats", "lemma")] == [
        "NOUN",
        "Gender=Fem|Number=Plur",
        "casa",
    ]
    assert to_spans(project.text.sentence(5).tags["names"]) == [
        Span(0, 2, "ORG"),
        Span(0, 1, "PER"),
    ]
    assert len(multiword_tokens(project.text.sentence(19))) == 1
    assert (
        origin_at(project, upos, 17, 1).describe()
        == "Typed by B, with no suggestion in sight; merged in"
    )
    assert origin_at(project, feats, 17, 0).assisted


def test_it_keeps_what_belongs_to_its_layers_and_its_team(project):
    upos, feats, _, names = project.tagsets.layers()
    assert guidelines.guidelines_of(project, upos) == "Tag by *use*."
    assert [e.words for e in guidelines.pinned_examples(project, upos)] == ["cocina"]
    assert [len(each.phrases) for each in project.lists.load_all(names)] == [2]
    assert list(used_layers(project, feats)) == [upos]
    assert project.views.annotated(upos, [18])[0].blind
    assert [each.person for each in project.assignments.all(upos)] == ["B"]
    assert count_conflicts(project, Progress())[upos] == 1


def test_it_keeps_its_models_suggestions_and_tokeniser(project):
    layers, tokens = project.tagsets.layers(), ("las", "casas", "brillan", ".")
    bare = Annotated(0, tokens, (None,) * 4, (None,) * 4, (0.0,) * 4)
    models = [load_model(project, layer) for layer in layers]
    tagged = with_all_suggestions(models, {layer.id: bare for layer in layers})
    assert [tagged[layer.id].suggested[1] for layer in layers] == [
        "NOUN",
        "Gender=Fem|Number=Plur",
        "casa",
        "O",
    ]
    assert project.views.annotated(layers[2], [19])[0].suggested[0] == "Ana"
    assert tokeniser_of(project) is not None


def test_it_keeps_its_history(project):
    assert history.redo(project).title == 'Remove the layer "lemma"'
    undone = list(iter(lambda: history.undo(project), None))
    assert len(undone) > 8
    assert to_spans(project.text.sentence(5).tags["names"]) == [Span(0, 1, "PER")]
    assert project.text.sentence(19).tokens == ("Ana", "sale", "del", "banco", ".")
