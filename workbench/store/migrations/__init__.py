"""Alembic's scripts. A revision's name is the format version that it makes, counted from 1."""
