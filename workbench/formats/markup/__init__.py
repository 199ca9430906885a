"""Formats whose structure is marked by tags in angle brackets."""
