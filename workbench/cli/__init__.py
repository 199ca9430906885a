"""Thin commands over `actions`."""
