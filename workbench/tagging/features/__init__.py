"""Sparse features: what a model notices about a word and its neighbours."""
