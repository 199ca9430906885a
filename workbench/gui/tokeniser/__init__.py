"""Marking word ends, and learning a tokeniser from them."""
