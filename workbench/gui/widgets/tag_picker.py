"""The type-ahead over a tagset."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRect
from PySide6.QtGui import QFontMetricsF, QKeyEvent
from PySide6.QtWidgets import QWidget

from workbench.corpus.records import Tag
from workbench.corpus.wording import quoted
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.chips import chip_font, chip_width
from workbench.gui.widgets.picker import Choice, Picker, is_shift_enter, matching


class _TagPicker(Picker):
    """Its last line says what Enter will write, and how to write a new name as it was typed."""

    def __init__(
        self,
        over: QWidget,
        tags: Sequence[Tag],
        chosen: Callable[[str], object],
        anchor: QRect | None,
        typed: str,
        allow_new: bool,
        spoken: Callable[[str], str],
    ) -> None:
        self._spoken = {t.name: spoken(t.name) for t in tags if spoken(t.name) != t.name}
        self._chosen, self._allow_new, self._new = chosen, allow_new, ""
        self._tags = [
            Choice(t.name, partial(chosen, t.name), t.description, t.hotkey, tag_colour(t))
            for t in tags
        ]
        self._names = {name.casefold() for tag in tags for name in (tag.name, spoken(tag.name))}
        super().__init__(over, "Type a tag", self._fitting, anchor, typed)

    def footer(self) -> str:
        if not (self.choices and self.field.text().strip()):
            return ""
        current = self.choices[self._current]
        if not current.colour:
            return f"Enter adds {quoted(self._new)} to the tagset"
        as_typed = f" · Shift+Enter writes {quoted(self._new)}" if self._new else ""
        return f"Enter writes {quoted(current.name)}{as_typed}"

    def _fitting(self, typed: str) -> list[Choice]:
        name = typed.strip()
        found = [
            replace(choice, name=self._spoken[choice.name])
            if choice.name in self._spoken
            else choice
            for choice in matching(self._tags, name)
        ]
        self._new = name if self._allow_new and name.casefold() not in self._names else ""
        if self._new:
            found.append(Choice(f"Add the tag {quoted(name)}", partial(self._chosen, name)))
        return found

    def _press(self, event: QKeyEvent) -> bool:
        if not (self._new and is_shift_enter(event)):
            return super()._press(event)
        self._take(len(self.choices) - 1)
        return True

    def _width(self, wide: bool) -> int:
        """A long name is shown whole."""
        longest = max((tag.name for tag in self._tags), key=len, default="")
        needed = chip_width(QFontMetricsF(chip_font(self.font())), longest) + 120
        return max(super()._width(wide), round(needed))


def pick_tag(
    over: QWidget,
    tags: Sequence[Tag],
    chosen: Callable[[str], object],
    *,
    anchor: QRect | None = None,
    typed: str = "",
    allow_new: bool = False,
    spoken: Callable[[str], str] = str,
) -> Picker:
    """A type-ahead over tag names and descriptions. With `allow_new`, any name can be chosen.

    A tag is found by its name, and listed as `spoken` gives that: `O` as "outside".
    """
    return _TagPicker(over, tags, chosen, anchor, typed, allow_new, spoken)
