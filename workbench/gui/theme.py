"""Colours, spacing and icons, in a light and a dark version."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from string import Template

import qtawesome
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from workbench.corpus.records import Tag
from workbench.corpus.shipped import shipped

GAP = 8
"""Between neighbouring controls."""
MARGIN = 16
"""Around the contents of a page or a panel."""
FRAME = QSize(16, 48)
"""Room for what the system draws around a window."""


class Theme(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


@dataclass(frozen=True, slots=True, eq=False)
class Colours:
    """Each is `#rrggbb`, and `$name` in the style sheet."""

    surface: str
    """Behind text and tables."""
    window: str
    """Behind bars and side panels."""
    hover: str
    line: str
    edge: str
    """The outline of a control."""
    ink: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    selection: str
    current: str
    """Behind the sentence that has the cursor."""
    good: str
    doubt: str
    bad: str
    favour: str
    """Evidence for a tag. With `oppose`, a pair that colour-blind users can tell apart."""
    oppose: str


LIGHT = Colours(
    surface="#ffffff",
    window="#f5f6f8",
    hover="#e9ebef",
    line="#e1e4e9",
    edge="#c9ced6",
    ink="#1c2128",
    muted="#5c6572",
    faint="#9aa2ae",
    accent="#2563d9",
    on_accent="#ffffff",
    selection="#d9e6fc",
    current="#f4f7fd",
    good="#17805a",
    doubt="#a85a00",
    bad="#c2362b",
    favour="#2f7fc1",
    oppose="#dd7a22",
)
DARK = Colours(
    surface="#191c21",
    window="#21252b",
    hover="#2f343c",
    line="#31363f",
    edge="#474e59",
    ink="#e6e9ee",
    muted="#a0a8b5",
    faint="#6b7380",
    accent="#6ea2ff",
    on_accent="#0d1a30",
    selection="#29406a",
    current="#1f252f",
    good="#4cc397",
    doubt="#f2b04e",
    bad="#ff8377",
    favour="#5aa9e6",
    oppose="#f0994a",
)

# The hues of Okabe and Ito's set and of Paul Tol's muted set, both made for colour-blind readers.
# A chip always carries its tag's name, so colour is never the only cue.
TAG_PALETTE = (
    "#e69f00",
    "#56b4e9",
    "#009e73",
    "#cc79a7",
    "#0072b2",
    "#d55e00",
    "#d9c927",
    "#6f5bd0",
    "#44aa99",
    "#cc6677",
    "#999933",
    "#aa4499",
    "#8d99a6",
    "#117733",
    "#88ccee",
    "#882255",
    "#b98a5a",
)

_current = LIGHT
# Icons keep these objects, so changing them in place recolours every icon that exists.
_icon_colours = {name: QColor(value) for name, value in asdict(LIGHT).items()}


def colours() -> Colours:
    """The colours in force. Ask when painting: the theme can change at any time."""
    return _current


def mix(colour: QColor | str, other: QColor | str, share: float) -> QColor:
    """`colour` moved towards `other` by `share`, from 0 to 1."""
    a, b = QColor(colour), QColor(other)
    channels = ((a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue()))
    red, green, blue = (round(start + (end - start) * share) for start, end in channels)
    return QColor(red, green, blue)


def tag_colour(tag: Tag | None) -> str:
    """The user's choice, or the palette's. A tag that the tagset lacks is grey."""
    if tag is None:
        return "#8d99a6"
    return tag.colour or TAG_PALETTE[tag.slot % len(TAG_PALETTE)]


def icon(name: str, colour: str = "muted") -> QIcon:
    """A Material Design icon by name, in the field of `Colours` called `colour`."""
    made: QIcon = qtawesome.icon(
        f"mdi6.{name}", color=_icon_colours[colour], color_disabled=_icon_colours["edge"]
    )
    return made


def down_arrow() -> QIcon:
    """That of drop-down lists. Unlike an `icon`, it isn't drawn afresh whenever it is painted."""
    return QIcon(str(shipped("resources") / "style" / "down.svg"))


def app_icon() -> QIcon:
    return QIcon(str(shipped("resources") / "icon.svg"))


def apply_theme(theme: Theme) -> None:
    """Restyle the application. Every widget then gets a `StyleChange` event."""
    global _current
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = theme is Theme.DARK or (theme is Theme.SYSTEM and system_is_dark)
    chosen = DARK if dark else LIGHT
    if app.styleSheet() and chosen is _current:
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
    _current = chosen
    for name, value in asdict(chosen).items():
        _icon_colours[name].setRgb(QColor(value).rgb())
    folder = shipped("resources") / "style"
    sheet = Template((folder / "style.qss").read_text(encoding="utf-8"))
    app.setPalette(_palette(chosen))
    app.setStyleSheet(
        sheet.substitute(
            asdict(chosen), folder=folder.as_posix(), shade="dark" if dark else "light"
        )
    )


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for colour, roles in (
        (chosen.ink, (role.WindowText, role.Text, role.ButtonText, role.HighlightedText)),
        (chosen.ink, (role.ToolTipText,)),
        (chosen.surface, (role.Base, role.Button, role.ToolTipBase)),
        (chosen.window, (role.Window, role.AlternateBase)),
        (chosen.selection, (role.Highlight,)),
        (chosen.accent, (role.Link, role.Accent)),
        (chosen.faint, (role.PlaceholderText,)),
        (chosen.line, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.faint))
    return palette
