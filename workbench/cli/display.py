"""Whether a window can open. Qt aborts when it can't, so this is found out before Qt is loaded.

`python -m workbench.cli.display` prints the Debian packages that are missing, for `./run`.
"""

import ctypes
import os
import re
import shutil
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from workbench.corpus.errors import WorkbenchError

_QT_MODULES = ("Widgets", "Svg", "OpenGLWidgets")

# The libraries whose Debian package isn't named after them.
_PACKAGES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}

_WITHOUT_A_WINDOW = """\
These commands do the same job without a window:

  workbench sample english-pos demo.workbench     make a project from a sample
  workbench import demo.workbench FILE            add your own text
  workbench train demo.workbench                  train a model
  workbench tag demo.workbench FILE               tag new text
  workbench explain demo.workbench "We can fish" --token 2
  workbench export demo.workbench -o tagged.conllu

`workbench --help` lists them all."""


class MissingLibraries(WorkbenchError):
    def __init__(self, libraries: list[str]) -> None:
        self.packages = sorted({debian_package(library) for library in libraries})
        if shutil.which("dnf"):
            command = "dnf install " + " ".join(f"'{name}()(64bit)'" for name in libraries)
            remedy = "Install them with:"
        else:
            command = "apt-get install " + " ".join(self.packages)
            remedy = "On Debian or Ubuntu, install them with:"
        super().__init__(
            f"The window needs system libraries that are missing: {', '.join(libraries)}.\n"
            f"{remedy}\n\n  sudo {command}\n\n"
            "The commands in `workbench --help` work without them."
        )


def require_display() -> None:
    """Raise an error that says what to do, unless Qt will be able to start."""
    if sys.platform in ("win32", "darwin"):
        return
    missing, causes = [], []
    for platform in _platforms():
        if cause := _unreachable(platform):
            causes.append(cause)
        elif libraries := _missing_libraries(platform):
            missing.append(libraries)
        else:
            return
    if missing:
        raise MissingLibraries(missing[0])
    raise WorkbenchError(
        f"There is no display to open the window on: {'; '.join(causes)}.\n{_WITHOUT_A_WINDOW}"
    )


def debian_package(library: str) -> str:
    """By Debian's naming policy: libX11.so.6 is in libx11-6, and libEGL.so.1 in libegl1."""
    name, _, version = library.lower().replace("_", "-").partition(".so.")
    return _PACKAGES.get(library, f"{name}{'-' if name[-1].isdigit() else ''}{version}")


def _platforms() -> list[str]:
    """The platform plugins that Qt will try, in order. It takes the first that starts."""
    if chosen := os.environ.get("QT_QPA_PLATFORM", "").strip(";"):
        return [entry.partition(":")[0].lower() for entry in chosen.split(";") if entry]
    wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return ["wayland", "xcb"] if wayland else ["xcb"]


def _qt_folder() -> Path | None:
    """Where PySide6's wheel keeps Qt. `None` for a PySide6 that uses the system's Qt."""
    spec = find_spec("PySide6")
    folder = Path(spec.origin).parent / "Qt" if spec and spec.origin else None
    return folder if folder and (folder / "plugins" / "platforms").is_dir() else None


def _plugins(platform: str) -> list[Path] | None:
    """The files of a platform's plugin. `None` where Qt may look in places that we don't."""
    qt = _qt_folder()
    if qt is None:
        return None
    stem = "libqwayland" if platform.startswith("wayland") else f"libq{platform}"
    # Before Qt 6.10, Wayland's plugin was called libqwayland-generic.
    files = [qt / "plugins" / "platforms" / f"{stem}{end}.so" for end in ("", "-generic")]
    elsewhere = os.environ.get("QT_PLUGIN_PATH") or os.environ.get("QT_QPA_PLATFORM_PLUGIN_PATH")
    return [file for file in files if file.is_file()] or (None if elsewhere else [])


def _missing_libraries(platform: str) -> list[str]:
    """All of them. The loader stops at the first, but `ldd` goes on."""
    qt = _qt_folder()
    if qt is None:
        return []
    modules = [qt / "lib" / f"libQt6{name}.so.6" for name in _QT_MODULES]
    files = [*(_plugins(platform) or ()), *filter(Path.is_file, modules)]
    try:
        listing = subprocess.run(
            ["ldd", *files],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=os.environ | {"LC_ALL": "C"},
            check=False,
        ).stdout.decode(errors="replace")
    except OSError:
        return []
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def _unreachable(platform: str) -> str | None:
    """Why this platform has nothing to draw on, if it hasn't."""
    if _plugins(platform) == []:
        return f"Qt has no platform {platform!r} (see QT_QPA_PLATFORM)"
    if platform == "xcb":
        return _x_unreachable()
    return _wayland_unreachable() if platform.startswith("wayland") else None


def _x_unreachable() -> str | None:
    display = os.environ.get("DISPLAY")
    if not display:
        return "DISPLAY is not set"
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return None  # it is named with the other missing libraries
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open on purpose: an X server resets, or even ends, when its last client leaves.
    connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(display), None))
    if xcb.xcb_connection_has_error(connection):
        return f"the X display {display} doesn't answer, or doesn't let this user in"
    return None


def _wayland_unreachable() -> str | None:
    if sys.platform == "win32" or os.environ.get("WAYLAND_SOCKET"):
        return None
    name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(2)
        try:
            probe.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
        except OSError:
            return f"the Wayland display {name} doesn't answer"
    return None


def _report(*, check: bool) -> None:
    # With nothing missing there is nothing to report, and no reason to disturb the display.
    if not any(map(_missing_libraries, _platforms())):
        return
    try:
        require_display()
    except WorkbenchError as error:
        if check:
            sys.exit(f"Error: {error}")
        if isinstance(error, MissingLibraries):
            print(*error.packages)


if __name__ == "__main__":
    _report(check="--check" in sys.argv)
