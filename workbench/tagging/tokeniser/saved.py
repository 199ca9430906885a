"""A tokeniser as a project or a model file holds it."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.text.words import SplitText

if TYPE_CHECKING:
    from workbench.tagging.tokeniser.model import LearnedTokeniser


class SavedTokeniser:
    """It is loaded when it is first needed, since many files have their tokens already."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def split(self, texts: Sequence[str]) -> list[SplitText]:
        return self._loaded.split(texts)

    @property
    def joins_across_spaces(self) -> bool:
        return self._loaded.joins_across_spaces

    @cached_property
    def _loaded(self) -> "LearnedTokeniser":
        from workbench.tagging.tokeniser.model import LearnedTokeniser

        try:
            return LearnedTokeniser.from_bytes(self.data)
        except WorkbenchError:
            raise WorkbenchError(
                "The learned tokeniser is damaged, or is from a newer version. Learn it again, "
                "or forget it (train --no-tokeniser)."
            ) from None
