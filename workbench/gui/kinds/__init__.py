"""The window's half of each kind of layer: how it is drawn, edited and put into words.

`corpus.kinds` is the half that needs no Qt.
"""

from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT, LayerKind
from workbench.corpus.records import Layer, LayerSpec
from workbench.gui.kinds.features import FeaturesView
from workbench.gui.kinds.spans import SpansView
from workbench.gui.kinds.tags import TagsView
from workbench.gui.kinds.text import TextView
from workbench.gui.kinds.view import KindView

__all__ = ["VIEWS", "KindView", "view_of"]

VIEWS: dict[LayerKind, KindView] = {
    TAGS: TagsView(TAGS),
    SPANS: SpansView(SPANS),
    FEATURES: FeaturesView(FEATURES),
    TEXT: TextView(TEXT),
}


def view_of(layer: Layer | LayerSpec | None) -> KindView:
    """With no layer, text is shown as on an empty layer of tags."""
    return VIEWS[layer.kind if layer else TAGS]
