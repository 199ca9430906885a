"""A line above a sample's pages that leads through its things to try."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QFrame

from workbench.actions.samples import Sample
from workbench.gui.commands import Command, CommandButton
from workbench.gui.preferences import Preferences
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.text import Label, button, set_role, tooltip


class SampleGuide(QFrame):
    def __init__(self, sample: Sample, preferences: Preferences) -> None:
        super().__init__()
        set_role(self, "guide")
        self.setToolTip(tooltip(sample.credit))
        self._lines = sample.things_to_try
        self._preferences = preferences
        self.count, self.line = Label(role="accent"), Label(wrap=True)
        self.next = button("Next", self._advance, "link")
        self.next.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        close = Command(
            "Hide the things to try", lambda: self._show(len(self._lines)), icon="close"
        )
        parts = self.count, (self.line, 1), self.next, CommandButton(close)
        self.setLayout(row(*parts, margin=(MARGIN - 4, 3)))
        self._at = max(preferences.get("guide", 0), 0)
        self._describe()

    def commands(self) -> list[Command]:
        return [Command("Next thing to try in this sample", self._advance, group="Help")]

    @Slot()
    def note_training(self) -> None:
        """A line that only asks for training has had its day."""
        if self._at == 0 and "Ctrl+T" in self._lines[0]:
            self._advance()

    def _advance(self) -> None:
        self._show(self._at + 1 if self._at < len(self._lines) else 0)

    def _show(self, at: int) -> None:
        self._at = at
        self._preferences.set("guide", at)
        self.setVisible(at < len(self._lines))
        self._describe()

    def _describe(self) -> None:
        if self._at >= len(self._lines):
            self.hide()
            return
        self.count.setText(f"Try this, {self._at + 1} of {len(self._lines)}")
        self.line.setText(self._lines[self._at])
        self.next.setText("Next" if self._at + 1 < len(self._lines) else "Done")
