"""Pauses in Python's collection of reference cycles."""

import gc

_pausing: set[object] = set()


def pause_collection(owner: object) -> None:
    """Until every owner has called `resume_collection`. Call both on the window's thread."""
    _pausing.add(owner)
    gc.disable()


def resume_collection(owner: object) -> None:
    _pausing.discard(owner)
    if not _pausing:
        gc.enable()
