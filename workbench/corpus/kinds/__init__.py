"""The kinds of layer. A kind owns all that differs between them, and the rest of the code asks it.

This is the half that needs no Qt. `gui.kinds` says how each is drawn and edited.
"""

from workbench.corpus.kinds.features import Features
from workbench.corpus.kinds.kind import LayerKind
from workbench.corpus.kinds.spans import Spans
from workbench.corpus.kinds.tags import TokenTags
from workbench.corpus.kinds.text import FreeText

__all__ = ["FEATURES", "KINDS", "SPANS", "TAGS", "TEXT", "LayerKind"]

TAGS: LayerKind = TokenTags()
SPANS: LayerKind = Spans()
FEATURES: LayerKind = Features()
TEXT: LayerKind = FreeText()

KINDS: dict[str, LayerKind] = {kind.name: kind for kind in (TAGS, SPANS, FEATURES, TEXT)}
"""By the name that projects and models are saved with."""
