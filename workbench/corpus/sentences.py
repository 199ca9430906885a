"""Text with its gold tags, as it travels between files and a project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from workbench.corpus.origins import Origins
from workbench.corpus.text.words import SplitBy

Tokens = tuple[str, ...]

Tags = tuple[str | None, ...]
"""One entry a token. `None` is unknown. `corpus.spans` says what a span layer's are."""

NO_TAG = "(no tag)"
"""Stands for the prediction of a model that offers nothing. It is scored as wrong."""


@dataclass(frozen=True, slots=True)
class Source:
    """What a file held that isn't edited, kept so that an export can give it back.

    Only the module of that format reads `data`. It is saved in projects, so what a released
    version wrote there must stay readable.
    """

    format: str
    data: str


@dataclass(frozen=True, slots=True)
class Document:
    """In a stream of documents and sentences, the start of a document."""

    name: str
    source: Source | None = None


@dataclass(frozen=True, slots=True)
class Sentence:
    tokens: Tokens
    tags: Mapping[str, Tags] = field(default_factory=dict)
    """By layer name. A layer that is left out is unknown throughout."""
    spaces: tuple[str, ...] | None = None
    """The original spacing after each token. `None` is one space after each."""
    source: Source | None = None
    origins: Mapping[str, Origins] = field(default_factory=dict, compare=False)
    """By layer name, where the tags came from. Empty unless it was asked for."""
    split_by: SplitBy | None = field(default=SplitBy.FILE, compare=False)
    """Where its tokens came from. `None` is raw text of release 1.0, which may be repaired."""

    def tags_on(self, layer: str) -> Tags:
        return self.tags.get(layer) or (None,) * len(self.tokens)

    def with_tags(self, tags: Mapping[str, Tags]) -> "Sentence":
        """In place of all that it has. This is quicker than `dataclasses.replace`."""
        return Sentence(self.tokens, tags, self.spaces, self.source, self.origins, self.split_by)

    @property
    def text(self) -> str:
        """The sentence as it was written, without the spacing after its last token."""
        if self.spaces is None:
            return " ".join(self.tokens)
        spaced = map(str.__add__, self.tokens[:-1], self.spaces)
        return "".join(spaced) + self.tokens[-1]


def offered(tags: Sequence[str | None]) -> Tags:
    """A model's tags, with `None` where it offers nothing."""
    return tuple([None if tag == NO_TAG else tag for tag in tags] if NO_TAG in tags else tags)
