"""Shows one notice at a time, floating over the foot of the pages so that no text moves."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Slot
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from workbench.gui.notices import Notice
from workbench.gui.theme import MARGIN, icon
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.text import Label, button, menu_text, set_role, tooltip

FOLLOW_KEYS = "Ctrl+."
_SHOWN_MILLISECONDS = 6000
_MILLISECONDS_A_LETTER = 30
_WIDEST = 780
_LEFT, _RIGHT = 104, 388  # clear of the rail and of the inspector
_LONGEST_TEXT = 1200
_MOVING = QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide


class NoticeBar(QFrame):
    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = over
        self._clear_of: QWidget | None = None
        self.notice: Notice | None = None
        self.label = Label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button = button("", self.act, "link")
        self.closer = QToolButton()
        self.closer.setIcon(icon("close"))
        self.closer.setAccessibleName("Close the notice")
        self.closer.clicked.connect(self.dismiss)
        for control in (self.button, self.closer):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row = row(6, (self.label, 1), self.button, self.closer, margin=(8, 6))
        self.setLayout(self._row)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.dismiss)
        over.installEventFilter(self)
        self.hide()

    @Slot(object)
    def say(self, notice: Notice) -> None:
        self.notice = notice
        set_role(self, "problem" if notice.error else "notice")
        self.label.setText(notice.text[:_LONGEST_TEXT])
        self.button.setText(menu_text(notice.action[0]) if notice.action else "")
        self.button.setToolTip(tooltip(f"Or press {FOLLOW_KEYS}"))
        self.button.setVisible(notice.action is not None)
        self._place()
        self.show()
        self.raise_()
        self._timer.stop()
        if not (notice.error or notice.lasting):
            self._timer.start(_SHOWN_MILLISECONDS + _MILLISECONDS_A_LETTER * len(notice.text))

    def keep_clear_of(self, strip: QWidget | None) -> None:
        """Stand above this strip at the foot of the pages, whenever it is shown."""
        self._clear_of = strip
        if strip:
            strip.installEventFilter(self)

    def act(self) -> None:
        action = self.notice and self.notice.action
        self.dismiss()
        if action:
            action[1]()

    @Slot()
    def dismiss(self) -> None:
        self.notice = None
        self.hide()

    @Slot()
    def follow_edit(self) -> None:
        if self.notice and self.notice.until_edit:
            self.dismiss()

    @Slot()
    def follow_layer(self) -> None:
        if self.notice and not (self.notice.error or self.notice.lasting):
            self.dismiss()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _MOVING and self.notice:
            self._place()
        return False

    def _place(self) -> None:
        room, metrics = self._over.rect(), self.label.fontMetrics()
        text = max(map(metrics.horizontalAdvance, self.label.text().split("\n")))
        controls = 80 + (0 if self.button.isHidden() else self.button.sizeHint().width() + 8)
        width = min(text + controls, _WIDEST, room.width() - _LEFT - MARGIN)
        self._row.invalidate()
        height = self._row.totalHeightForWidth(width)
        left = max(room.width() - _RIGHT - width, _LEFT)
        below = self._clear_of.height() if self._clear_of and self._clear_of.isVisible() else 0
        self.setGeometry(left, room.height() - below - height - 12, width, height)
