"""The foot of the window: the main keys, quiet background work, and how far the layer has come."""

from PySide6.QtWidgets import QFrame, QProgressBar

from workbench.corpus.wording import quoted
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.text import ElidedLabel, Label, set_role, tooltip


class StatusLine(QFrame):
    def __init__(self) -> None:
        super().__init__()
        set_role(self, "strip")
        self.hints = ElidedLabel(role="muted")
        self.activity = Label(role="muted")
        self.count = Label(role="muted")
        self.count.setToolTip(tooltip("Sentences that are gold throughout, on the current layer"))
        self.saved = Label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Sentences done")
        self._bar.setFixedWidth(72)
        parts = (self.hints, 1), self.activity, self._bar, self.count, self.saved
        self.setLayout(row(*parts, margin=(MARGIN, 5), gap=12))
        self.clear()

    def clear(self) -> None:
        """No project is open."""
        self.hints.setText("Ctrl+N new project · Ctrl+O open · Ctrl+K all commands")
        self.saved.clear()
        self.show_count(0, 0)

    def show_count(self, done: int, total: int, layer: str = "") -> None:
        """`layer` names the one that is counted, if several are shown."""
        where = f" on {quoted(layer, 20)}" if layer else ""
        self.count.setText(f"{done:,} / {total:,} done{where}" if total else "")
        self._bar.setVisible(total > 0)
        if (self._bar.value(), self._bar.maximum()) != (done, max(total, 1)):
            # A new value would paint the whole window at once, in the middle of an edit.
            self._bar.setUpdatesEnabled(False)
            self._bar.setRange(0, max(total, 1))
            self._bar.setValue(done)
            self._bar.setUpdatesEnabled(True)

    def show_saved(self, saved: bool, saving: bool) -> None:
        self.saved.setText("Saving…" if saving else "Saved" if saved else "Last edit not made")
        set_role(self.saved, "muted" if saving else "good" if saved else "error")
