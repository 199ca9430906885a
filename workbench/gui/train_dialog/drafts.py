"""Templates as they are being typed, when they may not be valid yet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted
from workbench.tagging.features.templates import KINDS, MAX_LENGTH, MAX_OFFSET, Template

_NUMBER = r"[-+]?[0-9]{1,4}(?![0-9])"
_RUN = re.compile(rf"({_NUMBER})(?:(?:\s*(?:to|\.\.)\s*|-)({_NUMBER}))?(?:[\s,;]+|$)")


def write_numbers(numbers: Sequence[int]) -> str:
    """Such as `-2 to 2` or `-1, 1`."""
    parts: list[str] = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)


def read_numbers(text: str, title: str, low: int, high: int) -> tuple[int, ...]:
    """Numbers and runs of them, in the order typed and without repeats."""
    plain = text.replace("−", "-").replace("–", "-").strip()
    numbers: list[int] = []
    position = 0
    while found := _RUN.match(plain, position):
        first, last = sorted((int(found[1]), int(found[2] or found[1])))
        numbers += range(first, last + 1)
        position = found.end()
    if position < len(plain) or not numbers or min(numbers) < low or max(numbers) > high:
        example = "-2 to 2, or -1, 1" if low < 0 else "1 to 4, or 2, 3"
        raise WorkbenchError(
            f"{title} can't be {quoted(text) if plain else 'empty'}. "
            f"Give whole numbers from {low} to {high}, such as {example}."
        )
    return tuple(dict.fromkeys(numbers))


@dataclass(frozen=True, slots=True)
class TemplateDraft:
    """The fields of a `Template`, with text in place of its lists."""

    kind: str
    enabled: bool = True
    offsets: str = "0"
    lengths: str = "1 to 3"
    name: str = ""
    words: str = ""
    """One a line."""
    pattern: str = ""
    with_previous_tag: bool = False

    @classmethod
    def of(cls, template: Template) -> "TemplateDraft":
        return cls(
            template.kind,
            template.enabled,
            write_numbers(template.offsets),
            write_numbers(template.lengths),
            template.name,
            "\n".join(template.words),
            template.pattern,
            template.with_previous_tag,
        )

    @property
    def title(self) -> str:
        title = KINDS[self.kind].title
        called = self.name.strip() or self.pattern
        return f"{title} {quoted(called, 24)}" if called else title

    @property
    def summary(self) -> str:
        fields, parts = KINDS[self.kind].fields, []
        if "offsets" in fields and self.offsets.strip() != "0":
            parts.append(f"at {self.offsets.strip()}")
        if "lengths" in fields:
            parts.append(f"length {self.lengths.strip()}")
        if self.with_previous_tag:
            parts.append("with the previous tag")
        return " · ".join(parts)

    def word_list(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(str.strip, self.words.split("\n")))))

    def template(self) -> Template:
        fields = KINDS[self.kind].fields
        values: dict[str, Any] = {}
        if "offsets" in fields:
            values["offsets"] = read_numbers(self.offsets, "The window", -MAX_OFFSET, MAX_OFFSET)
        if "lengths" in fields:
            values["lengths"] = read_numbers(self.lengths, "The lengths", 1, MAX_LENGTH)
        if "name" in fields:
            values["name"] = self.name.strip()
        if "words" in fields:
            values["words"] = self.word_list()
            if self.enabled and not values["words"]:
                raise WorkbenchError("The word list is empty. Type words, or load them.")
        if "pattern" in fields:
            values["pattern"] = self.pattern
            if not self.pattern:
                raise WorkbenchError("The pattern is empty. Type one, or remove the template.")
        return Template(self.kind, self.enabled, with_previous_tag=self.with_previous_tag, **values)
