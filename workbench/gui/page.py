"""What every page of the window has in common."""

from PySide6.QtCore import QTimer, SignalInstance, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from workbench.gui.commands import Command
from workbench.gui.widgets.text import set_role
from workbench.gui.workspace import Workspace
from workbench.store.database import Ids


class Page(QWidget):
    """A page of the window. It is made when first needed, and reads nothing until shown.

    It gets the focus when the user turns to it: `setFocusProxy` says where that should go.
    """

    hints = ""
    """The main keys, for the status line. `set_hints` changes them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        set_role(self, "surface")
        self.workspace = workspace
        self._stale = True
        self._refresher = QTimer(self, singleShot=True, interval=0)
        self._refresher.timeout.connect(self.refresh_if_stale)

    def commands(self) -> list[Command]:
        """Asked for once. They work only while this page is the one shown."""
        return []

    def refresh(self) -> None:
        """Read the project again. Called on first show, and after a `refresh_on` signal."""

    def narrowed_to(self) -> Ids | None:
        """The sentences that it lists, if a filter or a search has chosen them."""
        return None

    def leave(self) -> None:
        """The project is about to close: remember what should be remembered."""

    def set_hints(self, hints: str) -> None:
        if hints != self.hints:
            self.hints = hints
            self.workspace.status_changed.emit()

    def refresh_on(self, *signals: SignalInstance) -> None:
        """After any of these, refresh once: soon if the page is shown, or else when it is."""
        for signal in signals:
            signal.connect(self.mark_stale)

    @Slot()
    def mark_stale(self) -> None:
        self._stale = True
        if self.isVisible():
            self._refresher.start()

    def refresh_if_stale(self) -> None:
        if self._stale and self.isVisible():
            self._stale = False
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh_if_stale()
