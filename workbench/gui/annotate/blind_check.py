"""The dialog that draws a blind check."""

from PySide6.QtWidgets import QSpinBox

from workbench.actions.modelling.blind_check import USUAL_SIZE, candidates, draw
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace

_MOST = 2_000
_ABOUT = (
    "People tend to accept what a model offers, so scores on accepted suggestions flatter it. "
    "A blind check is a random sample of untagged sentences that you tag with no suggestion in "
    "sight. No model learns from them, and the Models page gives the score on them."
)


def ask_to_draw(workspace: Workspace) -> None:
    if workspace.require_layer() is None:
        return
    project, layers = workspace.project, workspace.shown
    size = QSpinBox()
    size.setAccessibleName("Sentences to draw")
    size.setRange(1, max(1, min(len(candidates(project, layers)), _MOST)))
    size.setValue(min(USUAL_SIZE, max(1, size.maximum() // 2)))

    def take() -> None:
        workspace.announce(draw(project, layers, size.value()))
        workspace.navigation.blind_check_wanted.emit()

    line = row(Label("Draw"), size, Label("sentences"), None)
    Dialog(
        workspace.window, "Blind check", Label(_ABOUT, wrap=True), line, verb="Draw", decided=take
    ).open()
    size.setFocus()
    size.selectAll()
