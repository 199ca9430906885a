from collections import Counter

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel

from tests.gui.checks import pixels
from tests.gui.inspector.steps import click_row, click_tab, go, gold
from workbench.actions.editing.repair import edit_token
from workbench.actions.modelling.explain import explain_token
from workbench.gui.theme import colours
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings


def commonest(image):
    places = np.ndindex(image.width(), image.height())
    return QColor(Counter(image.pixel(x, y) for x, y in places).most_common(1)[0][0])


@pytest.mark.parametrize("model", ["crf", "memm", "hmm"])
def test_the_lines_add_up_to_the_margin(user, inspector, model):
    user.workspace.train(Settings(model))
    user.wait()
    go(user, 13, 2)
    explanation, (*lines, total) = inspector.answer.explanation, inspector.why.terms.lines
    assert explanation.against == list(explanation.distribution)[1]
    assert sum(line.value for line in lines) == pytest.approx(explanation.margin, abs=1e-3)
    assert total.value == pytest.approx(explanation.margin, abs=1e-3)


def test_terms_are_signed_bars_and_the_small_ones_unfold(trained, inspector):
    go(trained, 13, 2)
    terms = inspector.why.terms
    assert terms.lines[-2].text.endswith("smaller terms")
    click_row(trained, terms, len(terms.lines) - 1)
    assert len(terms.lines) > 10
    for number, line in enumerate(terms.lines[:-2], 1):
        image = terms.grab(terms.rows[number].area.toRect()).toImage()
        own, other = (colours().favour, colours().oppose)[:: 1 if line.value > 0 else -1]
        assert pixels(image, other) == 0
        assert pixels(image, own) > 0 or abs(line.value) < 0.1 * abs(terms.lines[0].value)
    assert min(line.value for line in terms.lines) < 0


def test_the_other_tag_is_chosen_by_click_or_key_until_the_cursor_moves(trained, inspector):
    trained.click(inspector.why.against)
    trained.type("punct\n")
    assert inspector.why.against.text() == inspector.answer.explanation.against == "PUNCT"
    trained.press("Ctrl+R")
    trained.type("verb\n")
    assert inspector.why.against.text() == "VERB"
    assert gold(trained, 13)[0] is None
    trained.press("Right")
    explanation = inspector.answer.explanation
    assert explanation.against == list(explanation.distribution)[1]


def test_neighbours_that_would_change_are_named(trained, inspector, workspace):
    trials = (
        (sentence, explain_token(workspace.model, sentence, index, tag))
        for sentence in workspace.read([16, 15, 14, 13])
        for index in range(len(sentence.tokens) - 1)
        for tag in workspace.model.model.tags
        if tag != sentence.suggested[index]
    )
    sentence, why = next(
        (sentence, why)
        for sentence, why in trials
        if why.best[why.index + 1] != why.alternative[why.index + 1]
    )
    go(trained, sentence.id, why.index)
    trained.press("Ctrl+R")
    trained.type(f"{why.against}\n")
    after = why.index + 1
    change = f'"{sentence.tokens[after]}" from {why.best[after]} to {why.alternative[after]}'
    assert change in inspector.why.neighbours.text()
    assert inspector.why.neighbours.isVisible()


def test_the_model_is_named_once_there_are_several(trained, inspector):
    assert inspector.choices.status.text() == "The model suggests DET"
    trained.train()
    assert inspector.choices.status.text() == "CRF 2 suggests DET"


def test_inside_a_name_the_question_is_about_another_type_in_plain_words(user):
    user.press("Ctrl+L")
    user.train()
    go(user, 14, 1)
    inspector = user.page.editor.inspector
    explanation = inspector.answer.explanation
    assert explanation.tag == "I-PER"
    assert explanation.against != "B-PER"
    assert not any("I-PER" in line.text for line in inspector.why.terms.lines)


def test_a_feature_leads_to_the_gold_tokens_that_have_it(trained, inspector):
    go(trained, 13, 2)
    terms = inspector.why.terms
    click_row(trained, terms, len(terms.lines) - 1)
    click_row(trained, terms, [line.text for line in terms.lines].index('word is "can"') + 1)
    search = trained.page
    assert search.title.text() == 'Gold tokens where word is "can"'
    lines = [search.hits.lines.line(row) for row in range(search.hits.lines.rowCount())]
    assert [(line.number, line.tag(line.tokens.start)) for line in lines] == [
        *[(4, "AUX"), (5, "AUX"), (9, "AUX")],
        *[(3, "NOUN"), (7, "NOUN")],
    ]


def test_the_lattice_shades_the_marginals_and_draws_the_best_path(trained, inspector):
    trained.press("Ctrl+Shift+R")
    view, workspace = inspector.lattice, trained.workspace
    seen, model = workspace.read([13])[0], workspace.model.model
    marginals = model.decode(Inputs([seen.tokens]), marginals=True).marginals
    assert view.lattice.marginals == pytest.approx(marginals)
    image = view.viewport().grab().toImage()
    for token, tag in enumerate(seen.suggested):
        columns = model.tags.index(tag), int(np.argmin(marginals[token]))
        best, least = (image.copy(view.cell(token, column).toRect()) for column in columns)
        assert pixels(best, colours().ink) > 10
        assert commonest(best).lightness() < commonest(least).lightness() - 30


def test_a_cell_asks_why_not_and_the_cursor_follows(trained, inspector):
    click_tab(trained, inspector.tabs, 1)
    view = inspector.lattice
    trained.click(view.viewport(), view.cell(3, view.lattice.tags.index("ADJ")).center().toPoint())
    trained.wait()
    assert (trained.page.canvas.token, inspector.choices.word.text()) == (3, "see")
    assert inspector.why.isVisible()
    assert inspector.why.against.text() == "ADJ"
    click_tab(trained, inspector.tabs, 1)
    assert pixels(view.viewport(), colours().oppose) > 10
    view.setFocus()
    trained.press("Down", "Left", "Return")
    beside = view.lattice.tags[view.lattice.tags.index("VERB") - 1]
    assert (trained.page.canvas.token, inspector.why.against.text()) == (4, beside)


def test_the_lattice_can_let_go_of_the_gold(trained, inspector):
    go(trained, 3, 1)
    click_tab(trained, inspector.tabs, 1)
    assert inspector.lattice.lattice.fixed == [True, False, True, True, True]
    trained.click_button("Keep to the other gold tags")
    assert inspector.lattice.lattice.marginals.max() < 1


def test_a_tag_that_cannot_stand_there_is_explained(user, inspector):
    user.workspace.choose_layer(user.workspace.layers[1].id)
    user.train()
    go(user, 14, 0)
    user.press("Ctrl+R")
    user.type("rest of PER\n")
    assert inspector.why.problem.text() == "Not possible here: rest of PER."


def test_the_best_sequences_are_listed_and_one_can_be_asked_about(trained, inspector):
    go(trained, 16, 0)
    click_tab(trained, inspector.tabs, 2)
    (best, first), (tags, second), *rest = inspector.sequences.ranked
    assert best == trained.workspace.read([16])[0].suggested
    assert (first >= second, len(rest)) == (True, 3)
    assert pixels(inspector.sequences, colours().ink) > 20
    click_row(trained, inspector.sequences, 1)
    token = next(n for n, tag in enumerate(tags) if tag != best[n])
    assert (trained.page.canvas.token, inspector.why.against.text()) == (token, tags[token])


def test_any_word_shows_as_typed_and_never_widens_the_panel(trained, inspector):
    word = "<s>&amp;" + "w" * 3000
    width, workspace = inspector.width(), trained.workspace
    workspace.edit(edit_token, workspace.project, 13, 0, word)
    for view in (2, 1, 0):
        click_tab(trained, inspector.tabs, view)
    assert (inspector.choices.word.text(), inspector.width()) == (word[:200], width)
    formats = {label.textFormat() for label in inspector.findChildren(QLabel)}
    assert formats == {Qt.TextFormat.PlainText}
