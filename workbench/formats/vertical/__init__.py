"""One token a line between structural tags, as TreeTagger and Sketch Engine have it."""
