"""Import, train, retag, ask why, correct, reopen and export, on a real treebank."""

import conllu
import pytest
from PySide6.QtCore import QPoint

from tests.gui.checks import pixels
from tests.gui.user import wait_until
from workbench.gui.theme import colours

TRAINING_SENTENCES = 12_544


def bring_in(user, path, *, untagged=False):
    user.press("Ctrl+I")
    user.click_button("Choose files…")
    user.type(f"{path}\n")
    wait_until(lambda: getattr(user.dialog, "preview", None))
    if untagged:
        user.click_button("Leave the tags out")
    user.click_button("Import")
    user.wait()
    if user.dialog:  # It lists what was guessed.
        user.press("Escape")


def test_the_whole_loop(launch, corpora, tmp_path):
    user = launch()
    window = user.window
    user.press("Ctrl+N")
    user.type(f"{tmp_path / 'ewt'}\n")
    user.wait()
    bring_in(user, corpora / "en_ewt-ud-train.conllu")
    bring_in(user, corpora / "en_ewt-ud-dev.conllu", untagged=True)
    canvas = user.page.canvas
    assert canvas.row == TRAINING_SENTENCES
    assert canvas.sentence.shown == (None,) * 7
    user.workspace.show_layers([user.workspace.layer.id])  # The tutorial trains the other kinds.

    user.click(window.view.tools.buttons["Train"], QPoint(20, 10))
    wait_until(lambda: window.strip.plot and len(window.strip.plot.loss.line.getData()[1]) > 1)
    losses = window.strip.plot.loss.line.getData()[1]
    assert losses[-1] < losses[0]
    assert pixels(window.strip.plot.loss, colours().accent) > 30
    user.press("Right", "Right", "Right")
    assert canvas.token == 3
    user.wait()

    dev = conllu.parse((corpora / "en_ewt-ud-dev.conllu").read_text(encoding="utf-8"))[:300]
    truth = [word["upos"] for each in dev for word in each if isinstance(word["id"], int)]
    rows = range(TRAINING_SENTENCES, TRAINING_SENTENCES + len(dev))
    shown = [tag for row in rows for tag in canvas.rows.sentence(row).suggested]
    assert sum(one == other for one, other in zip(truth, shown, strict=True)) > 0.93 * len(truth)

    inspector = user.page.editor.inspector
    wait_until(lambda: inspector.answer)
    why = inspector.answer.explanation
    assert (why.index, why.tag) == (3, "VERB")
    assert sum(why.distribution.values()) == pytest.approx(1, abs=0.001)
    assert sum(term.value for term in why.terms) == pytest.approx(why.margin, abs=0.001)

    user.type("intj\n")
    user.press("Return")
    corrected = canvas.rows.sentence(TRAINING_SENTENCES).gold
    assert corrected[3] == "INTJ"
    assert None not in corrected
    window.close()

    user = launch()
    user.click(user.window.welcome.recent[0])
    user.wait()
    canvas = user.page.canvas
    assert canvas.row == TRAINING_SENTENCES + 1
    assert None not in canvas.sentence.suggested
    assert user.workspace.model is not None

    user.press("Ctrl+E")
    user.wait()
    user.click_button("Export")
    user.wait()
    blocks = (tmp_path / "ewt-export.conllu").read_text(encoding="utf-8").split("\n\n")
    done, untouched = conllu.parse("\n\n".join(blocks[TRAINING_SENTENCES:][:2]))
    assert tuple(word["upos"] for word in done) == corrected
    assert {word["upos"] for word in untouched} == {"_"}
