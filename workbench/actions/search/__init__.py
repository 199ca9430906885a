"""Searching the corpus, and retagging what is found."""
