"""Layers of free text, such as lemmas, glosses and normalised spellings. They have no tagset."""

from collections.abc import Collection

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds.kind import LayerKind, Outcomes
from workbench.corpus.sentences import Tags
from workbench.corpus.wording import quoted


class FreeText(LayerKind):
    name = "text"
    holds = "text"
    label_title = "Value"
    values_are_tags = False
    has_tagset = False
    learns_from = ("token", "features", "text")

    def entries(self, value: str) -> tuple[str, ...]:
        return ()

    def is_valid(self, value: str) -> bool:
        return bool(value)

    def check_tagset(self, names: Collection[str]) -> None:
        if names:
            raise WorkbenchError("A text layer has no tagset: any text can be its value.")

    def spoken(self, value: str, rival: str | None = None) -> str:
        return quoted(value)

    def spoken_label(self, label: str) -> str:
        return quoted(label)

    def outcomes(self, gold: Tags, predicted: Tags) -> Outcomes:
        """There are too many values for a score of each to mean anything."""
        return Outcomes((), (), ())
