"""What the window shows with no project: New, Open, the recent projects and the samples."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QScrollArea, QVBoxLayout, QWidget

from workbench.actions.samples import Sample, samples
from workbench.gui.preferences import Preferences
from workbench.gui.shell.help import PRODUCT
from workbench.gui.shell.opener import Opener
from workbench.gui.theme import app_icon
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import Button, ElidedLabel, Label, button, set_role, tooltip

_WIDEST = 1140
_RECENT = 4


class Card(Button):
    """A button whose face is a layout of labels."""

    def __init__(self, name: str, face: QLayout, clicked: Callable[[], object]) -> None:
        super().__init__()
        set_role(self, "card")
        self.setAccessibleName(name)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._face = face
        self.setLayout(face)
        for label in self.findChildren(Label):  # or the button wouldn't know that it is hovered
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        policy = self.sizePolicy()
        self.setSizePolicy(policy.Policy.Preferred, policy.Policy.Preferred)
        self.clicked.connect(lambda: clicked())

    def sizeHint(self) -> QSize:
        return self._face.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._face.minimumSize()


class Welcome(QScrollArea):
    def __init__(self, opener: Opener) -> None:
        super().__init__(widgetResizable=True)
        self._opener = opener
        self.setAccessibleName("Welcome")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.samples: dict[str, Card] = {}
        self.recent: list[Card] = []

    def _build(self) -> None:
        opener, picture = self._opener, Label()
        picture.setPixmap(app_icon().pixmap(56, 56))
        name = column(
            None,
            Label(PRODUCT, "title"),
            Label(
                "Annotate, train, retag, ask why, correct. Your text stays on this computer.",
                "muted",
            ),
            None,
            gap=2,
        )
        self.new = button("New project…", opener.new, "primary", "plus")
        self.open = button("Open…", opener.choose, icon_name="folder-open-outline")
        self.samples = {sample.name: self._sample_card(sample) for sample in samples()}
        self._recent_row = row(gap=12)
        self._recent_part = panel(column(Label("Recent", "heading"), self._recent_row, 12))
        drop = Label("Or drop a text file, a corpus or a project on this window.", "muted")
        page: QVBoxLayout = column(
            row(picture, 6, name, None, self.new, self.open),
            16,
            self._recent_part,
            Label("Start with a sample", "heading"),
            row(*((card, 1) for card in self.samples.values()), gap=12),
            6,
            row(None, drop, None),
        )
        sheet = panel(page)
        sheet.setMaximumWidth(_WIDEST)
        whole = QWidget()
        whole.setLayout(column(None, row(None, (sheet, 100), None), None, None, margin=(24, 12)))
        self.setWidget(whole)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.widget() is None:
            self._build()
        while item := self._recent_row.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        self.recent = []
        for path in Preferences().recent()[:_RECENT]:
            words = ElidedLabel(path.stem, "heading"), ElidedLabel(str(path.parent), "muted")
            card = Card(
                path.stem, column(*words, margin=(14, 10), gap=2), partial(self._opener.open, path)
            )
            card.setToolTip(tooltip(str(path)))
            self._recent_row.addWidget(card, 1)
            self.recent.append(card)
            card.show()
        self._recent_row.addStretch(_RECENT - len(self.recent))
        self._recent_part.setVisible(bool(self.recent))
        (self.recent[0] if self.recent else self.new).setFocus()

    def _sample_card(self, sample: Sample) -> Card:
        steps = [
            row(
                column(Label(f"{number}.", "muted"), None),
                (Label(line, "muted", wrap=True), 1),
                gap=6,
            )
            for number, line in enumerate(sample.things_to_try, 1)
        ]
        face = column(
            Label(sample.title, "subtitle"),
            Label(sample.summary, wrap=True),
            4,
            *steps,
            None,
            Label("Open this sample →", "accent"),
            margin=18,
        )
        card = Card(sample.title, face, partial(self._opener.open_sample, sample.name))
        card.setToolTip(tooltip(sample.credit))
        return card
