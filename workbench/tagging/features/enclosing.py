"""The enclosing span as a feature of the tokens inside it, which read it as an earlier layer."""

from workbench.corpus.kinds import LayerKind
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Tags


class _Enclosing(LayerKind):
    """A kind of its own, so that no layer of a project can be mistaken for these."""


ENCLOSING = (
    LayerSpec("enclosing span", _Enclosing()),
    LayerSpec("place", _Enclosing()),
)
"""They are never unknown, so training doesn't hide them as it does other layers."""


def enclosing_values(span_type: str, length: int) -> tuple[Tags, Tags]:
    """A span's values on the `ENCLOSING` layers. Model files hold them, so they never change."""
    start, middle, end, whole = (
        f"the {place} of {span_type}" for place in ("start", "middle", "end", "whole")
    )
    return (span_type,) * length, (start, *[middle] * (length - 2), end) if length > 1 else (whole,)
