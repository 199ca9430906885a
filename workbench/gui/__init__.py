"""The window. It draws values and calls actions; nothing else imports Qt."""

import os

# pyqtgraph and qtawesome would otherwise take whichever Qt binding they find first.
os.environ["QT_API"] = "pyside6"
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
