"""Tagging Workbench. The names in `__all__` are the whole public Python API."""

__version__ = "1.0.0"
