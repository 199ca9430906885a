"""The strongest features, and the transitions."""

import math

import pytest

from tests.gui.checks import cells, pixels
from workbench.actions.editing.tagsets import change_tag
from workbench.corpus.records import Tag
from workbench.gui.models.heat_map import MOST_IN_A_PICTURE, Cell, Grid, HeatMap
from workbench.gui.theme import colours
from workbench.tagging.settings import Settings


def test_features_are_listed_by_tag_and_lead_to_their_tokens(user, page, show, listed, workspace):
    view = show("Features")
    view.filter.setFocus()
    user.type("pun\n")
    user.wait()
    strongest = workspace.model.model.strongest("PUNCT", 3)
    assert cells(view.table)[:3] == [[words, f"{weight:+.2f}"] for words, weight, _ in strongest]

    user.press("Return", *["Down"] * [row[0] for row in cells(view.table)].index('word is "."'))
    user.press("Return")
    user.wait()
    assert len(listed[0]) == 16 and (1, 3) in listed[0]

    workspace.edit(change_tag, workspace.project, workspace.layer, "PUNCT", Tag("<pun>"))
    user.wait()
    assert view.heading.text().endswith("<pun>")
    view.filter.setFocus()
    user.type("zz")
    assert view.strongest.empty.title.text() == "No tag matches"


def test_an_hmm_shows_probabilities(user, page, show, workspace):
    user.press("Down", "Return")
    view = show("Features")
    _, weight, _ = workspace.model.model.strongest("ADJ", 1)[0]
    assert cells(view.table)[0][1] == f"{math.exp(weight):.1%}"
    assert "log probability" in show("Transitions").caption.text()


def test_the_heat_map_reads_out_the_models_own_transitions(user, page, show, workspace):
    view, model = show("Transitions"), workspace.model.model
    view.map.setFocus()
    user.type("d")
    user.press(*["Right"] * view.map.grid.columns.index("NOUN"))
    words, _, weight = view.reading.text().replace("−", "-").rpartition(" ")
    assert words == "NOUN after DET: weight"
    expected = model.transitions()[model.tags.index("DET"), model.tags.index("NOUN")]
    assert float(weight) == pytest.approx(expected, abs=0.005)
    assert pixels(view.map, colours().accent) > 100

    workspace.train(Settings("memm", order=0, iterations=2))
    user.wait()
    assert "order 0" in view.pending.empty.advice.text()


def test_of_a_thousand_tags_only_those_in_sight_are_drawn(qtbot):
    asked, names = set(), [f"tag {number}" for number in range(1000)]
    heat_map = HeatMap("Large")
    qtbot.addWidget(heat_map)
    heat_map.resize(600, 400)
    heat_map.show()
    cell = Cell("1", 1, "")
    heat_map.fill(Grid(names, names, lambda *at: asked.add(at) or cell), (999, 999), keep=False)
    heat_map.grab()
    assert (999, 999) in asked and len(asked) < 1000
    assert f"first {MOST_IN_A_PICTURE} of 1,000" in heat_map.picture("", "").caption
