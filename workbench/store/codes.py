"""Tags as the numbers that the file holds, so that renaming a tag rewrites one row.

0 is unknown and 1 is outside any span. Otherwise a code is twice the tag's id, plus 1 on a token
that continues a span. A token in nested spans has a string of its codes, with spaces between.
Where values aren't tags, the file holds the strings themselves, and 0.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any

from workbench.corpus.kinds import LayerKind
from workbench.corpus.records import Tag
from workbench.corpus.sentences import Tags
from workbench.corpus.spans import LEVEL

CERTAIN = 10_000
"""A probability of 1, as the file holds confidences."""


class Codes:
    """A layer's tagset at one moment. A change to any tagset makes a new object."""

    def __init__(
        self, kind: LayerKind, live: Mapping[int, Tag], merged: Mapping[int, int | None]
    ) -> None:
        self.kind = kind
        self.tags = tuple(live.values())
        self.ids = {tag.name: id_ for id_, tag in live.items()}
        self.names = {id_: tag.name for id_, tag in live.items()}
        """Today's name for each tag id: its own, or that of the tag that it was merged into."""
        for id_ in merged:
            successor: int | None = id_
            for _ in range(len(merged)):
                if successor is None or successor not in merged:
                    break
                successor = merged[successor]
            if successor is not None and successor in live:
                self.names[id_] = live[successor].name

        self._code: dict[str | None, int] = {None: 0}
        self._tag: dict[int | str, str] = {}
        if kind.outside is not None:
            self._code[kind.outside], self._tag[1] = 1, kind.outside
        for id_, name in self.names.items():
            for code, form in enumerate(kind.values_of(name), 2 * id_):
                self._tag[code] = form
                if id_ in live:
                    self._code[form] = code

    def missing(self, tags: Iterable[str | None]) -> list[str]:
        """The names that the tagset needs before these tags can be stored, in order of use."""
        used = (name for tag in dict.fromkeys(tags) if tag for name in self.kind.entries(tag))
        return [name for name in dict.fromkeys(used) if name not in self.ids]

    def encode(self, tags: Iterable[str | None]) -> list[Any]:
        if not self.kind.values_are_tags:
            return [tag or 0 for tag in tags]
        return [self._code[tag] if tag in self._code else self._stack(tag) for tag in tags]

    def decode(self, codes: Sequence[int | str]) -> Tags:
        """A tag that has been deleted reads as unknown."""
        if not self.kind.values_are_tags:
            return tuple([code if isinstance(code, str) else None for code in codes])
        if self.kind.per_token or str not in map(type, codes):
            return tuple(map(self._tag.get, codes))
        return tuple([self._unstack(c) if isinstance(c, str) else self._tag.get(c) for c in codes])

    def _stack(self, value: str | None) -> str:
        return " ".join(str(self._code[tag]) for tag in str(value).split(LEVEL))

    def _unstack(self, codes: str) -> str | None:
        """Down to the first level whose tag has been deleted."""
        tags = (self._tag.get(int(code)) if code.isdecimal() else None for code in codes.split())
        return LEVEL.join(filter(None, takewhile(bool, tags))) or None
