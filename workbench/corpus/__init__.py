"""Plain values and pure functions that every other package shares."""
