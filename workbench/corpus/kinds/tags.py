"""Layers of tags: one tag of a tagset for each token, such as its part of speech."""

from workbench.corpus.kinds.kind import LayerKind


class TokenTags(LayerKind):
    name = "token"
    holds = "one tag per token"
