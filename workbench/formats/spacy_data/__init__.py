"""Training data as spaCy and Python scripts have it."""
