"""The model of text layers: it ranks rewritings of a word, and the values that it has had."""
