"""Decoding, marginals, n-best lists and explanations, written once for every model."""
