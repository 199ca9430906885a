"""Which operating system this is. Ask through the module, so that a test can stand in another."""

import sys

WINDOWS = sys.platform == "win32"
MACOS = sys.platform == "darwin"
