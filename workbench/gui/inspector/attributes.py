"""A token's features: a line for each attribute, with its likely values to click on."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from workbench.corpus.features import (
    NO_FEATURES,
    attribute_of,
    attributes_of,
    value_of,
    with_pair,
    without_attribute,
)
from workbench.gui.inspector.painted_rows import CENTRE, PAD, PaintedRow, PaintedRows, fill, write
from workbench.gui.inspector.wording import NEGLIGIBLE, percent
from workbench.gui.theme import colours

_WORTH_A_LINE = 0.05  # the chance that an attribute is present, though the bundle lacks it
_MOST_LINES = 10
_ABSENT = "none"


@dataclass(frozen=True, slots=True)
class Bundle:
    """What the table shows."""

    value: str | None = None
    gold: bool = False
    usual: Sequence[str] = ()
    """The pairs that go with the word's part of speech, the commonest first."""
    distributions: Mapping[str, Mapping[str, float]] | None = None
    """For each attribute, if there is a model. `NO_FEATURES` stands for its absence."""
    explained: str = ""
    """The attribute whose reasons are shown."""


@dataclass(frozen=True, slots=True)
class _Item:
    text: str
    click: Callable[[], object]
    role: str
    """One of attribute, explained, value, suggested, gold and link."""


class AttributeTable(PaintedRows):
    """The value in force is filled if it is gold and outlined if it is suggested."""

    value_chosen = Signal(object)
    """A `ValueChange`."""
    attribute_chosen = Signal(str)
    editor_wanted = Signal()

    def __init__(self) -> None:
        super().__init__("Features by attribute")
        self.bundle = Bundle()
        self._items: list[_Item] = []
        self.activated.connect(lambda number: self._items[number].click())

    def show_bundle(self, bundle: Bundle) -> None:
        self.bundle = bundle
        self.renew()

    def lay_out(self) -> Sequence[PaintedRow]:
        metrics, height = QFontMetricsF(self.font()), self.fontMetrics().height() + 8
        attributes, rows, bundle = self._attributes(), [], self.bundle
        self._items = []

        def width_of(text: str) -> float:
            return metrics.horizontalAdvance(text) + 2 * PAD + 2

        def add(item: _Item, area: QRectF, text: str, action: str) -> float:
            self._items.append(item)
            rows.append(PaintedRow(area, text, action))
            return area.right() + 2

        names = min(max(map(width_of, attributes), default=0) * 1.15, self.width() * 0.4)
        for line, attribute in enumerate(attributes):
            role = "explained" if attribute == bundle.explained else "attribute"
            name = _Item(attribute, partial(self.attribute_chosen.emit, attribute), role)
            action = "" if bundle.distributions is None else "Click for its reasons."
            left = add(name, QRectF(0, line * height, names, height), attribute, action)
            *values, absent = self._values(attribute)
            room = self.width() - width_of(absent.text)
            for item in [*values, absent]:
                area = QRectF(left, line * height, width_of(item.text), height)
                if area.right() <= room or item in (absent, *values[:1]):
                    left = add(item, area, f"{attribute} {item.text}", "Click to set it.")
        left, top = 0.0, len(attributes) * height
        for text, click in (
            ("+ attribute", self.editor_wanted.emit),
            ("No features", partial(self.value_chosen.emit, lambda _: NO_FEATURES)),
        ):
            area = QRectF(left, top, width_of(text), height)
            left = add(_Item(text, click, "link"), area, text, "Click to set it.") + PAD
        return rows

    def paint_row(self, painter: QPainter, number: int, area: QRectF) -> None:
        item, theme, pill = self._items[number], colours(), area.adjusted(-PAD, 1.5, PAD, -1.5)
        if item.role == "gold":
            fill(painter, pill, theme.selection, 5)
        elif item.role == "suggested":
            painter.setPen(QPen(QColor(theme.accent), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(pill.adjusted(0.5, 0, -0.5, 0), 5, 5)
        elif item.role == "explained":
            bold = QFont(self.font())
            bold.setWeight(QFont.Weight.DemiBold)
            painter.setFont(bold)
        if item.role in ("attribute", "explained"):
            write(painter, area.adjusted(0, 0, PAD, 0), item.text, theme.ink)
        else:
            colour = {"value": theme.muted, "link": theme.accent}.get(item.role, theme.ink)
            write(painter, pill, item.text, colour, CENTRE)

    def _attributes(self) -> list[str]:
        """The bundle's own, and those that the model or the part of speech makes likely."""
        bundle = self.bundle
        if bundle.distributions is None:
            likely = list(map(attribute_of, bundle.usual))
        else:
            likely = [
                attribute
                for attribute, shares in bundle.distributions.items()
                if 1 - shares.get(NO_FEATURES, 0) >= _WORTH_A_LINE or attribute == bundle.explained
            ]
        own = attributes_of(bundle.value or "")
        return sorted(
            list(dict.fromkeys([*own, *likely]))[: max(len(own), _MOST_LINES)], key=str.lower
        )

    def _values(self, attribute: str) -> Iterator[_Item]:
        """Its absence comes last. With no model, the order is the same for every word."""
        bundle = self.bundle
        shares = (bundle.distributions or {}).get(attribute, {})
        present = attributes_of(bundle.value or "").get(attribute, NO_FEATURES)
        usual = [value_of(pair) for pair in bundle.usual if attribute_of(pair) == attribute]
        likely = [value for value, share in shares.items() if share >= NEGLIGIBLE]
        first = [present] if shares or present not in usual[:3] else []
        values = [v for v in dict.fromkeys([*first, *likely, *usual]) if v != NO_FEATURES]
        for value in [*values, NO_FEATURES]:
            change: Callable[[str | None], str] = partial(with_pair, pair=f"{attribute}={value}")
            if value == NO_FEATURES:
                change = partial(without_attribute, attribute=attribute)
            name = _ABSENT if value == NO_FEATURES else value
            text = f"{name} {percent(shares[value])}" if value in likely else name
            in_force = bundle.value is not None and value == present
            role = ("gold" if bundle.gold else "suggested") if in_force else "value"
            yield _Item(text, partial(self.value_chosen.emit, change), role)
