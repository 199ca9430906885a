"""A cursor and a selection over scrolling sentences, and the keys that move them."""

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QKeyEvent

from workbench.corpus.kinds import SPANS
from workbench.corpus.records import Annotated
from workbench.corpus.spans import Span
from workbench.gui.canvas.scroller import Scroller, SentenceRows
from workbench.gui.interlinear.layout import Analysis, Cell

_MOST_SPOKEN = 30  # words of a span or a selection


class CursorView(Scroller):
    """The cursor is on one cell: a `row` (a sentence), a `token` of it, and a `tier`."""

    moved = Signal()
    tier_wanted = Signal(int)
    """The cursor's tier is the chosen layer's, so it is the owner who changes `tier`."""

    def __init__(self, rows: SentenceRows) -> None:
        super().__init__(rows)
        self.row = self.token = self.tier = self._anchor = 0
        self.level = 0
        """Which of `spans` is picked. One more than the last is the room inside them all."""
        self.selecting = False
        """Whether the user has marked out the selection, even if it is of one token."""
        self._first_row: int | None = None
        """Where a selection of whole sentences began."""
        self._column: float | None = None

    @property
    def sentence(self) -> Annotated | None:
        return self.rows.sentence(self.row) if self.row < len(self.rows) else None

    @property
    def selection(self) -> range:
        """Within the cursor's sentence. It always holds the cursor."""
        return range(min(self.token, self._anchor), max(self.token, self._anchor) + 1)

    @property
    def spans(self) -> list[Span]:
        """Those at the cursor, from the outside in."""
        if self.sentence is None or self.tier >= len(self.tiers):
            return []
        return self.tiers[self.tier].view.spans_at(self.sentence, self.token)

    @property
    def picked(self) -> Span | None:
        """The span that the keys act on. There is none while tokens are selected."""
        return None if self.selecting else next(iter(self.spans[self.level :]), None)

    @property
    def selected_rows(self) -> range:
        """The cursor's sentence, and any that are selected with it."""
        first = self.row if self._first_row is None else min(self._first_row, len(self.rows) - 1)
        return range(min(first, self.row), max(first, self.row) + 1)

    def go(
        self,
        row: int,
        token: int = 0,
        tier: int | None = None,
        *,
        level: int | None = None,
        extend: bool = False,
        reveal: bool = True,
    ) -> None:
        """To `extend` within the sentence selects tokens, and beyond it whole sentences.

        With no `level`, a span stays picked for as long as the cursor is in it.
        """
        if level is None:
            span = self.picked if self.level and (row, tier) == (self.row, None) else None
            level = self.level if span and span.start <= token < span.end else 0
        if not extend:
            self._first_row = None
        elif self._first_row is None and row != self.row:
            self._first_row = self.row
        self._column = None
        self.row, self.token, self.selecting = row, token, extend and self._first_row is None
        if tier is not None and tier != self.tier:
            self.tier_wanted.emit(tier)
        self.level = level
        self.settle()
        if reveal and self.sentence:
            self._reveal()
        self.moved.emit()

    def settle(self) -> None:
        """Keep the cursor and the view within the rows, which may have changed, and repaint."""
        self.row = max(0, min(self.row, len(self.rows) - 1))
        last = len(self.sentence.tokens) - 1 if self.sentence else 0
        self.token = max(0, min(self.token, last))
        self._anchor = min(self._anchor, last) if self.selecting else self.token
        self.scroll_by(0)
        self.level = min(self.level, len(self.spans)) if self.level else 0
        self._tell_screen_reader()

    def describe(self, row: int, cell: Cell) -> str:
        """A cell in words, for its tooltip and for screen readers."""
        tier, token = cell
        word = self.rows.analysis(row).sentence.tokens[token]
        name = f", {self.tiers[tier].name}" if self.sheet.interlinear else ""
        return f"{word}{name}: {self._value_in_words(row, cell)}"

    def go_to_doubt(self, step: int, reach: int = 20, *, any_suggestion: bool = False) -> bool:
        """Move to the next doubtful cell, or the previous, if it is within `reach` sentences."""
        for row in range(self.row, self.row + step * reach, step):
            if not 0 <= row < len(self.rows):
                break
            here = self.token, self.tier
            for place in doubts(self.rows.analysis(row), any_suggestion)[::step]:
                if row != self.row or (place > here if step > 0 else place < here):
                    self.go(row, *place)
                    return True
        return False

    def visible_ids(self) -> list[int]:
        return [layout.sentence.id for _, _, layout in self.on_screen()]

    def area_of(self, row: int, token: int, tier: int | None = None) -> QRect:
        """A word's column, or one cell of it. In the viewport, if the row is on the screen."""
        layout = self.layout_of(row)
        area = layout.column(token) if tier is None else layout.cell(tier, token)
        return area.translated(0, self.top_of(row) or 0).toRect()

    def cursor_area(self) -> QRect:
        """The cursor's column with its frame, which is first brought into view."""
        if self.top_of(self.row) is None or not self.viewport().rect().contains(
            self.area_of(self.row, self.token)
        ):
            self._reveal()
        return self.area_of(self.row, self.token).adjusted(-4, -2, 4, 4)

    def _value_in_words(self, row: int, cell: Cell) -> str:
        analysis, (tier, token) = self.rows.analysis(row), cell
        sentence, view = analysis.tiers[tier], self.tiers[tier].view
        suggested = sentence.suggested[token]
        if (value := suggested or sentence.gold[token]) is None:
            return "not tagged"
        state = f"suggested, {sentence.confidence[token]:.0%}" if suggested else "gold"
        text = f"{view.long_label(view.kind.label(value))} ({state})"
        return f"{text}\n{analysis.warnings.get(cell, '')}".rstrip()

    def _tell_screen_reader(self) -> None:
        """The word with the cursor's value, and then its values on the other tiers."""
        lines = []
        if (sentence := self.sentence) and self.tier < len(self.tiers):
            lines.append(self.describe(self.row, (self.tier, self.token)))
            if len(self.selection) > 1:
                lines.append(f"Selected: {_words(sentence, self.selection)}")
            elif span := self.picked:
                lines.append(f"{span.tag}: {_words(sentence, range(span.start, span.end))}")
            lines += [
                f"{tier.name}: {self._value_in_words(self.row, (number, self.token))}"
                for number, tier in enumerate(self.tiers)
                if number != self.tier
            ]
        if (text := "\n".join(lines)) != self.accessibleDescription():
            self.setAccessibleDescription(text)
            # Most screen readers read a description only when its widget gains the focus.
            if text and self.hasFocus() and QAccessible.isActive():
                QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))

    def _reveal(self) -> None:
        """Scroll as little as leaves the cursor a line above it and a third of the view below."""
        cell, height = self.layout_of(self.row).column(self.token), self.viewport().height()
        margin = max(0, min(self.sheet.line_height + 20, (height - int(cell.height())) // 3))
        top = self.top_of(self.row)
        if top is None:
            self.scroll_to(self.row, int(cell.top()) - height // 3)
        else:
            above, below = top + cell.top() - margin, top + cell.bottom() - 2 * height // 3
            above = max(above, top)  # A sentence's own start is context enough.
            if pixels := int(above if above < 0 else max(below, 0)):
                self.scroll_by(pixels)

    def _move(self, event: QKeyEvent) -> bool:
        key, modifiers = event.key(), event.modifiers()
        extend = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        far = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        layout = self.layout_of(self.row)
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._step(1 if (key == Qt.Key.Key_Right) != layout.rtl else -1, extend)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            direction = 1 if key == Qt.Key.Key_Down else -1
            if modifiers & Qt.KeyboardModifier.AltModifier:
                self._change_tier(direction)
            elif far:
                self.go(self.row + direction, extend=extend)
            else:
                self._climb(direction, extend)
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            lines = max(self.viewport().height() // self.sheet.line_height - 2, 1)
            self._climb(lines if key == Qt.Key.Key_PageDown else -lines, extend=False)
        elif key == Qt.Key.Key_Home:
            self.go(0 if far else self.row, 0, extend=extend)
        elif key == Qt.Key.Key_End:
            row = len(self.rows) - 1 if far else self.row
            self.go(row, len(self.rows.sentence(row).tokens), extend=extend)
        elif key == Qt.Key.Key_Escape:
            self.go(self.row, self.token)
        else:
            return False
        return True

    def _change_tier(self, direction: int) -> None:
        """Through nested spans first. From the last tier it goes round to the first."""
        if not self.selecting and 0 <= self.level + direction < len(self.spans):
            self.go(self.row, self.token, level=self.level + direction)
            return
        tier = (self.tier + direction) % len(self.tiers)
        spans = self.tiers[tier].view.spans_at(self.rows.analysis(self.row).tiers[tier], self.token)
        level = max(len(spans) - 1, 0) if direction < 0 and not self.selecting else 0
        self.go(self.row, self.token, tier, level=level, extend=self.selecting)

    def _step(self, direction: int, extend: bool) -> None:
        order = [index for line in self.layout_of(self.row).lines for index in line]
        position, row = order.index(self.token) + direction, self.row + direction
        if 0 <= position < len(order):
            self.go(self.row, order[position], extend=extend)
        elif not extend and 0 <= row < len(self.rows):
            end = 0 if direction > 0 else -1
            self.go(row, self.layout_of(row).lines[end][end])

    def _climb(self, lines: int, extend: bool) -> None:
        """Move by lines, keeping to the column that the first such move started in."""
        row, layout = self.row, self.layout_of(self.row)
        column = layout.column(self.token).center().x() if self._column is None else self._column
        line = layout.line_of[self.token] + lines
        while not extend and line < 0 and row > 0:
            row -= 1
            layout = self.layout_of(row)
            line += len(layout.lines)
        while not extend and line >= len(layout.lines) and row < len(self.rows) - 1:
            line -= len(layout.lines)
            row += 1
            layout = self.layout_of(row)
        line = max(0, min(line, len(layout.lines) - 1))
        self.go(row, layout.nearest(line, column), extend=extend)
        self._column = column


def _words(sentence: Annotated, tokens: range) -> str:
    return " ".join(sentence.tokens[tokens.start : tokens.stop][:_MOST_SPOKEN])


def doubts(analysis: Analysis, any_suggestion: bool = False) -> list[tuple[int, int]]:
    """The token and the tier of each doubtful suggestion, or of every one's start, word by word."""
    return sorted(
        (token, tier)
        for tier, sentence in enumerate(analysis.tiers)
        for token, value in enumerate(sentence.suggested)
        if (value and not SPANS.continues(value) if any_suggestion else sentence.doubtful(token))
    )
