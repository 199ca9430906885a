"""The window. It draws values and calls actions; nothing else imports Qt."""

import builtins
import os

import PySide6  # noqa: F401

# pyqtgraph and qtawesome would otherwise take whichever Qt binding they find first.
os.environ["QT_API"] = "pyside6"
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"

# PySide reads the source of every module that is imported after it, to see whether that asks for
# `__feature__`. None of ours does, and the reading takes a twentieth of the time to start.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
