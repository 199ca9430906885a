"""Saving a Windows shortcut, through the shell's own `IShellLinkW` and `IPersistFile`."""

import ctypes
import sys
from pathlib import Path
from uuid import UUID

_SHELL_LINK = "00021401-0000-0000-C000-000000000046"
_I_SHELL_LINK = "000214F9-0000-0000-C000-000000000046"
_I_PERSIST_FILE = "0000010B-0000-0000-C000-000000000046"
_IN_PROCESS = 1
# Each method's place in its interface.
_QUERY, _RELEASE, _SAVE = 0, 2, 6
_SET_DESCRIPTION, _SET_FOLDER, _SET_ARGUMENTS, _SET_ICON, _SET_PATH = 7, 9, 11, 17, 20


def save_shortcut(path: Path, target: Path, arguments: str, icon: Path, about: str) -> None:
    """Raises `OSError` if the shell refuses."""
    if sys.platform != "win32":
        raise OSError("Only Windows has shortcuts")

    def call(instance: ctypes.c_void_p, method: int, *given: object) -> None:
        methods = ctypes.cast(instance, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p))).contents
        # Pointers, strings and the small integers here all travel in a pointer's place.
        signature = ctypes.WINFUNCTYPE(ctypes.HRESULT, *[ctypes.c_void_p] * (1 + len(given)))
        signature(methods[method])(instance, *given)

    com, link, file = ctypes.oledll.ole32, ctypes.c_void_p(), ctypes.c_void_p()
    com.CoInitialize(None)
    kinds = UUID(_SHELL_LINK).bytes_le, None, _IN_PROCESS, UUID(_I_SHELL_LINK).bytes_le
    com.CoCreateInstance(*kinds, ctypes.byref(link))
    call(link, _SET_PATH, str(target))
    call(link, _SET_ARGUMENTS, arguments)
    call(link, _SET_FOLDER, str(Path.home()))
    call(link, _SET_DESCRIPTION, about)
    call(link, _SET_ICON, str(icon), 0)
    call(link, _QUERY, UUID(_I_PERSIST_FILE).bytes_le, ctypes.byref(file))
    call(file, _SAVE, str(path), 1)
    call(file, _RELEASE)
    call(link, _RELEASE)
