"""Formats with one sentence a line, and each tag joined to its word."""
