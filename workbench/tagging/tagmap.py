"""The tags that a model was trained on, and what they are called now."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, filterfalse, repeat

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import LayerKind
from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.spans import is_flat, outermost
from workbench.corpus.wording import quoted
from workbench.tagging.arrays import Flags, Ints, starts_of
from workbench.tagging.kernels.trellis import FREE, NOT_DELETED, NOT_INSIDE

Known = Sequence[str | None]


@dataclass(frozen=True)
class TagMap:
    """A model's tags and their present names. Merged tags share one; deleted ones are masked."""

    kind: LayerKind
    trained: tuple[str, ...]
    """The lattice's tags, as they were called in training."""
    current: tuple[str | None, ...]

    @classmethod
    def of(cls, known: Iterable[Known], kind: LayerKind) -> "TagMap":
        seen: set[str | None] = set()
        for tags in known:
            seen.update(tags)
        values = sorted(tag for tag in seen if tag is not None)
        for tag in filterfalse(kind.is_valid, values):
            raise WorkbenchError(
                f"The tag {quoted(tag)} isn't O and doesn't start with B- or I-, so it "
                "can't be learned as part of a span."
            )
        names = {kind.label(tag) for tag in values if tag != kind.outside}
        if len(names) > MAX_LAYER_TAGS:
            raise WorkbenchError(
                f"There are {len(names):,} tags, and a model holds at most {MAX_LAYER_TAGS:,}. "
                "Merge some, or check that the right column was imported."
            )
        return cls(kind, kind.model_tags(names), kind.model_tags(names))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for name in self.current if name is not None))

    @cached_property
    def numbers(self) -> dict[str | None, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def group(self) -> Ints:
        """For each of the lattice's tags, its place in `names`, or −1."""
        return np.array([self.numbers.get(name, -1) for name in self.current], np.int32)

    @cached_property
    def inside(self) -> Flags:
        return np.array([self.kind.continues(tag) for tag in self.trained])

    @cached_property
    def free(self) -> int:
        """What is known of a token that has no gold tag."""
        return NOT_DELETED if None in self.current else FREE

    def forbidden(self) -> Flags:
        """[T + 1, T] Whether a tag can't follow another. The last row is the start."""
        types = np.unique([self.kind.label(tag) for tag in self.trained], return_inverse=True)[1]
        other: Flags = np.append(types, -1)[:, None] != types
        return other & self.inside

    def renamed(self, changes: Mapping[str, str | None]) -> "TagMap":
        new = self.kind.renaming(changes)
        result = TagMap(self.kind, self.trained, tuple(new.get(tag, tag) for tag in self.current))
        if not result.names:
            raise WorkbenchError("Every tag that this model knew has been deleted. Train again.")
        return result

    def encode(self, known: Sequence[Known], closed: bool) -> Ints:
        """What is known of each token, as the kernels take it. A tag that isn't here is free.

        Of nested spans, only the outermost count.
        """
        if not self.kind.per_token:
            return np.array(
                [code for tags in known for code in self._spans(tags, closed)], np.int32
            )
        codes = np.empty(sum(map(len, known)), np.int32)
        offsets = starts_of(np.fromiter(map(len, known), np.int64, len(known)))
        for first in range(0, len(known), 1_000):
            some = known[first : first + 1_000]
            numbers = map(self.numbers.get, chain.from_iterable(some), repeat(self.free))
            codes[offsets[first] : offsets[first + len(some)]] = np.fromiter(numbers, np.int32)
        return codes

    def _spans(self, tags: Known, closed: bool) -> list[int]:
        kind, previous, codes = self.kind, self.kind.outside, []
        for tag in tags if is_flat(tags) else outermost(tags):
            if tag is None:
                ended = closed and previous not in (None, kind.outside)
                codes.append(NOT_INSIDE if ended else self.free)
            else:
                # One that continues nothing starts a span, or no path would be left.
                if previous and kind.continues(tag) and kind.label(previous) != kind.label(tag):
                    tag = kind.values_of(kind.label(tag))[0]
                codes.append(self.numbers.get(tag, self.free))
            previous = tag
        return codes
