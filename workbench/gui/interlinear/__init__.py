"""Measuring and painting a sentence: its words, with a row of values under them."""
