"""Tagging Workbench. The public API is the names in `__all__`; every other module may change."""

from typing import TYPE_CHECKING

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation, Term

if TYPE_CHECKING:
    from workbench.tagging.tagger import Tagger

__version__ = "2.0.0"
__all__ = ["Explanation", "Tagger", "Term", "WorkbenchError"]


def __getattr__(name: str) -> object:
    # The engine is slow to import, and the window should be up before it.
    if name == "Tagger":
        from workbench.tagging.tagger import Tagger

        return Tagger
    raise AttributeError(f"module 'workbench' has no attribute {name!r}")
