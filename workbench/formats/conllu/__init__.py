"""CoNLL-U and CoNLL-U Plus, the format of Universal Dependencies."""
