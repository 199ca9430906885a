"""The Annotate page: the corpus on a canvas, with its filters and repairs."""
