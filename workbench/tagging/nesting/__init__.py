"""The model of spans that nest. It tags the outermost spans, and then the inside of each."""
