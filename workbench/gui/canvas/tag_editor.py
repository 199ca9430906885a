"""Where a canvas sends its edits: Annotate saves them, and Tag text keeps them in its draft."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from workbench.corpus.records import Annotated, Layer
from workbench.corpus.spans import Span


class TagEditor(Protocol):
    """Each method keeps gold, renews the sentence's suggestions, and is False if it was refused."""

    def set_tag(self, layer: Layer, seen: Annotated, start: int, end: int, tag: str) -> bool: ...

    def set_values(self, layer: Layer, seen: Annotated, start: int, values: Sequence[str]) -> bool:
        """Give each token from `start` on a value of its own."""

    def change_span(
        self, layer: Layer, seen: Annotated, old: Span | None, new: Span | None
    ) -> bool:
        """With no `old`, the span is added. With no `new`, it is removed."""

    def accept(self, seen: Mapping[Layer, Annotated], start: int, end: int) -> bool: ...

    def accept_sentence(self, seen: Mapping[Layer, Annotated], cursor: int) -> bool: ...

    def clear(self, layer: Layer, seen: Annotated, start: int, end: int) -> bool: ...
