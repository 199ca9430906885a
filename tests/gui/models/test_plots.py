"""The training curves and the learning curve."""

from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from tests.gui.checks import name_file, pixels
from workbench.actions.editing.documents import set_flag
from workbench.actions.modelling.models import rename_model
from workbench.gui.theme import DARK, LIGHT, Theme, apply_theme, colours
from workbench.tagging.settings import Settings

OVERLAID = "#e69f00"


def test_a_model_shows_its_settings_score_and_curves_in_either_theme(user, page):
    view = page.view
    assert "62 gold tokens in 12 sentences" in view.facts["Trained"].text()
    assert "accuracy on the dev set: 4 sentences, 21 tokens" in view.facts["Score"].text()
    assert "Optimiser: AdaGrad" in view.facts["Settings"].text().replace("\xa0", " ")
    assert "the dev set" in view.caption.text()
    assert pixels(view.loss, colours().accent) > 200 < pixels(view.score, colours().accent)
    apply_theme(Theme.DARK)
    try:
        assert pixels(view.loss, DARK.accent) > 200 and not pixels(view.loss, LIGHT.accent)
    finally:
        apply_theme(Theme.LIGHT)
    user.press("Down")
    assert view.empty.isVisible() and "only counts" in view.empty.advice.text()


def test_curves_are_overlaid_under_their_names_as_typed(user, page, workspace):
    view = page.view
    rename_model(workspace.project, page.list.entry.stored.id, "<s>&amp;")
    workspace.train(Settings(iterations=4))
    user.wait()
    assert not pixels(view.loss, OVERLAID)
    user.click(view.overlay)
    user.press("Down", "Down", "Down", "Return")
    assert pixels(view.loss, OVERLAID) > 100
    legend = [label.item.toPlainText() for _, label in view.loss.legend.items]
    assert legend == ["CRF 3", "<s>&amp;"]

    view.across.setFocus()
    user.press("Down", "Up", "Down")
    steps = page.list.entry.facts.steps
    assert view.loss.lines[0].x == [step.seconds for step in steps]
    assert view.loss.lines[0].y == [step.loss for step in steps]
    assert view.loss.getAxis("bottom").autoSIPrefixScale == 1


@pytest.mark.parametrize(("which", "colour"), [("Training", "accent"), ("Confusions", "window")])
def test_a_plot_saves_as_png_and_svg(user, page, show, tmp_path, which, colour):
    show(which)
    for name in ("plot", "plot.SVG", "plot.gif"):
        user.press("Ctrl+Shift+S")
        name_file(user, tmp_path / name)
    assert ".png or .svg" in user.notice and not (tmp_path / "plot.gif").exists()
    assert pixels(QImage(str(tmp_path / "plot.png")), getattr(colours(), colour)) > 1000

    drawing = QSvgRenderer(str(tmp_path / "plot.SVG"))
    image = QImage(drawing.defaultSize(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        drawing.render(painter)
    assert pixels(image, getattr(colours(), colour)) > 400
    words = " ".join(ElementTree.parse(tmp_path / "plot.SVG").getroot().itertext())
    assert "the dev set: 4 sentences" in words
    assert which == "Training" or "&amp;" in words


def test_the_learning_curve_answers_in_a_sentence_and_says_when_it_is_old(user, page, show):
    view, workspace = show("Learning curve"), user.workspace
    user.click_button("Measure")
    user.wait()
    assert view.verdict.text().startswith(("Yes: tagging another 12 sentences", "Too early"))
    assert "cross-validation: 12 sentences, 62 tokens" in view.caption.text()
    assert pixels(view.plot, colours().accent) > 200
    assert len(page.list.entries) == 2 and not view.outdated.isVisible()

    workspace.edit(set_flag, workspace.project, 1, True)
    user.wait()
    assert view.outdated.isVisible()
    workspace.choose_layer(workspace.layers[1].id)
    user.wait()
    assert not view.pending.ready
