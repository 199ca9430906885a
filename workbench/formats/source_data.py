"""The `Source` of every format but CoNLL-U: what a sentence's lines held besides tokens and tags.

`Source.data` is a JSON object with any of the fields of `SourceData`. Unknown keys are ignored.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from workbench.corpus.sentences import Sentence, Source


@dataclass(frozen=True, slots=True)
class SourceData:
    """The parts of a sentence's lines that an export gives back as they were."""

    before: list[str] = field(default_factory=list)
    """Lines before the first token: comments or markup."""
    after: list[str] = field(default_factory=list)
    """Lines after the last token."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    """Columns that aren't layers, such as lemmas: one cell a token."""
    fields: dict[str, Any] = field(default_factory=dict)
    """Facts about the whole sentence, such as its id."""
    goes_on: bool = False
    """Whether the next sentence belongs in the same record."""

    @classmethod
    def of(cls, sentence: Sentence, format: str) -> "SourceData":
        """What was kept of a sentence, if it came from that format."""
        if sentence.source is None or sentence.source.format != format:
            return cls()
        try:
            data = json.loads(sentence.source.data)
            columns = data.get("columns", {}).items()
            length = len(sentence.tokens)
            return cls(
                list(map(str, data.get("before", []))),
                list(map(str, data.get("after", []))),
                {name: list(map(str, cells)) for name, cells in columns if len(cells) == length},
                dict(data.get("fields", {})),
                data.get("goes_on") is True,
            )
        except (ValueError, TypeError, AttributeError, RecursionError):
            return cls()

    def source(self, format: str) -> Source | None:
        data = {name: value for name in self.__slots__ if (value := getattr(self, name))}
        if not data:
            return None
        return Source(format, json.dumps(data, ensure_ascii=False, separators=(",", ":")))
