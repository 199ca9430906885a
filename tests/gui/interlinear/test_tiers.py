"""Moving between the shown layers, and accepting on all of them."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication

from tests.gui.checks import pixels
from tests.gui.spanish import column, cursor, go, gold, show
from tests.gui.user import wait_until
from workbench.gui.theme import colours

NOUN = ["NOUN", "Gender=Fem|Number=Sing", "cocina", "O"]
VERB = ["VERB", "Number=Sing|Person=3", "cocinar", "O"]
LAYERS = ("upos", "feats", "lemma", "names")


def test_keys_and_clicks_move_between_tiers_and_the_arrows_keep_to_one(user):
    user.press("Alt+Down", "Right", "Down")
    assert cursor(user) == (18, 1, "feats")
    user.press("Alt+Up", "Alt+Up")
    assert cursor(user) == (18, 1, "names")
    canvas = user.page.canvas
    user.click(canvas.viewport(), canvas.area_of(16, 2, 2).center())
    assert cursor(user) == (17, 2, "lemma")
    assert canvas.accessibleDescription().startswith("brillan, lemma: not tagged\nupos: not")
    user.type("brillar\n")
    assert gold(user, 17, "lemma") == (None, None, "brillar", None)
    show(user, "lemma", "upos")
    assert [tier.name for tier in canvas.tiers] == ["lemma", "upos"]
    assert column(user, 2) == ["brillar", None]


def test_a_word_and_a_sentence_are_accepted_on_every_layer_in_one_step_each(trained):
    user = trained
    user.press("Shift+Space")
    first = [gold(user, 17, name)[:2] for name in LAYERS]
    assert first == [("DET", None), ("Gender=Fem|Number=Plur", None), ("el", None), ("O", None)]
    assert cursor(user) == (17, 1, "upos")
    user.press("Shift+Return")
    assert gold(user, 17, "lemma") == ("el", "mesa", "brillar", ".")
    assert all(None not in gold(user, 17, name) for name in LAYERS)
    assert cursor(user) == (18, 0, "upos")
    user.press("Ctrl+Z")
    assert [gold(user, 17, name)[:2] for name in LAYERS] == first
    user.press("Return")
    assert [None in gold(user, 17, name) for name in LAYERS] == [False, True, True, True]


def test_down_the_word_passes_over_spans_and_finished_tiers(trained):
    user = trained
    user.click_button("Down the word")
    visited = []
    for _ in range(4):
        user.press("Space")
        visited.append(cursor(user)[1:])
    assert visited == [(0, "feats"), (0, "lemma"), (1, "upos"), (1, "feats")]
    user.press("Return")
    go(user, 17, 2, "upos")
    user.press("Space")
    assert cursor(user) == (17, 2, "lemma")
    user.press("Ctrl+Shift+D", "Space")
    assert cursor(user) == (17, 3, "lemma")


def test_a_correction_renews_the_words_other_suggestions_at_once(trained):
    user = trained
    go(user, 18, 1, "upos")
    assert column(user, 1) == NOUN
    user.type("verb\n")
    assert column(user, 1) == VERB
    assert {(1, 1), (2, 1)} <= set(user.page.canvas.marked[1])
    user.press("Ctrl+Z")
    assert column(user, 1) == NOUN


def test_tag_text_has_the_same_tiers_and_keeps_their_gold(trained):
    user = trained
    user.press("Ctrl+2")
    user.type("la cocina canta.")
    wait_until(lambda: len(user.page.rows))
    user.press("Tab", "Home", "Shift+Space")
    assert column(user, 1) == NOUN
    user.type("verb\n")
    assert column(user, 1) == VERB
    user.press("Alt+Down", "Alt+Down")
    user.type("3SG\n")
    user.press("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Return")
    assert gold(user, 20, "upos") == ("DET", "VERB", None, None)
    assert gold(user, 20, "lemma") == ("el", None, "3SG", None)


def test_a_multiword_token_is_made_shown_and_undone(user):
    canvas, text = user.page.canvas, user.workspace.project.text
    go(user, 19, 2, "upos")
    plain = canvas.layout_of(18).height
    user.press("Ctrl+Shift+M")
    user.type("de el\n")
    assert canvas.sentence.tokens == ("Ana", "sale", "de", "el", "banco", ".")
    assert list(map(tuple, canvas.layout_of(18).analysis.multiwords)) == [(2, 4, "del")]
    assert canvas.layout_of(18).height > plain
    user.press("Right", "Ctrl+Shift+J")
    assert text.sentence(19).text == "Ana sale del banco ."
    assert (cursor(user), canvas.layout_of(18).height) == ((19, 2, "upos"), plain)
    user.press("Ctrl+Shift+M", "Return")
    assert canvas.sentence.tokens[2:4] == ("de", "el")


def test_selected_sentences_or_words_are_copied_on_the_shown_layers(user):
    clipboard = QGuiApplication.clipboard()
    show(user, "lemma", "upos")
    go(user, 1, 0, "lemma")
    user.press("Ctrl+Shift+Down", "Ctrl+C")
    lines = clipboard.text().splitlines()
    assert lines[:3] == ["la\tcasa\tbrilla\t.", "el\tcasa\tbrillar\t.", "DET\tNOUN\tVERB\tPUNCT"]
    assert lines[4] == "las\tcasas\tbrillan\t."
    assert clipboard.mimeData().html().count("<table") == 2
    user.press("Esc", "Shift+Right", "Ctrl+Shift+C")
    assert "\\glll\n  las casas" in clipboard.text() and "brillan" not in clipboard.text()
    assert user.notice == "Copied 2 words as LaTeX."
    clipboard.clear()


def test_a_sentence_that_is_finished_on_some_layers_keeps_a_grey_tick(user):
    def inked(colour):
        canvas = user.page.canvas
        margin = QRect(canvas.look.gutter - 26, canvas.area_of(0, 0).top(), 16, 26)
        return pixels(canvas.viewport().grab(margin).toImage(), colour) > 0

    go(user, 1, 0, "lemma")
    assert inked(colours().good)
    user.press("Del")
    user.wait()
    assert inked(colours().faint)
    assert not inked(colours().good)
    assert user.window.status.count.text() == '15 / 19 done on "lemma"'
