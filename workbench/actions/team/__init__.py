"""Sharing the work: handing out parts of a project, and merging them back."""
