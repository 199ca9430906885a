"""How the model's values are written for the user: spelled as the gold spells them, and renamed."""

import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from workbench.tagging.rewriting.choices import OTHER
from workbench.tagging.rewriting.lexicon import Counts, composed


@dataclass(frozen=True, slots=True)
class Naming:
    """The model works in NFC, but a suggestion must equal the gold that it stands for."""

    spellings: Mapping[str, str]
    """The usual spelling of each gold value, where the rule of `decomposed` doesn't give it."""
    decomposed: bool
    """Whether the gold is mostly in NFD."""
    changes: Mapping[str, str] = field(default_factory=dict)
    """Today's name for each renamed value. A deleted one has `OTHER`."""

    @classmethod
    def of(cls, counts: Counts) -> "Naming":
        written: Counter[str] = Counter()
        for (_, value), count in counts.items():
            written[value] += count
        normal = unicodedata.is_normalized
        decomposed = sum(normal("NFD", value) - normal("NFC", value) for value in written) > 0
        usual = {composed(value): value for value, _ in reversed(written.most_common())}
        plain = cls({}, decomposed)
        return cls({k: value for k, value in usual.items() if plain.name(k) != value}, decomposed)

    def __bool__(self) -> bool:
        """Whether it changes any value."""
        return bool(self.spellings or self.decomposed or self.changes)

    def name(self, value: str) -> str:
        if value in self.spellings:
            value = self.spellings[value]
        elif self.decomposed:
            value = unicodedata.normalize("NFD", value)
        return self.changes.get(value, value)

    def renamed(self, changes: Mapping[str, str | None]) -> "Naming":
        new = {old: name or OTHER for old, name in changes.items() if old != OTHER}
        both = new | {old: new.get(name, name) for old, name in self.changes.items()}
        return replace(self, changes={old: name for old, name in both.items() if old != name})
