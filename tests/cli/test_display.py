import ctypes.util
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from workbench.cli import display
from workbench.cli.display import MissingLibraries, debian_package, require_display
from workbench.corpus.errors import WorkbenchError

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for name in (
        *("DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_SESSION_TYPE"),
        *("QT_QPA_PLATFORM", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"),
    ):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def lacking(monkeypatch):
    """Says which libraries each plugin lacks, in the words of `ldd`."""
    lacks = {}

    def ldd(command, **options):
        names = [n for plugin in lacks for n in lacks[plugin] if plugin in Path(command[1]).name]
        lines = ["\tlibc.so.6 => /lib/libc.so.6 (0x7f)", *(f"\t{n} => not found" for n in names)]
        return subprocess.CompletedProcess(command, 0, "\n".join(lines * 2).encode())

    monkeypatch.setattr(display.subprocess, "run", ldd)
    return lacks


@pytest.fixture
def x_server(monkeypatch):
    monkeypatch.setattr(display, "_x_unreachable", lambda: None)


@pytest.fixture
def compositor(monkeypatch):
    """A socket at WAYLAND_DISPLAY. Its folder is short, as a socket's path must be."""
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as server:
        server.bind(f"{folder}/wayland-5")
        server.listen()
        monkeypatch.setenv("XDG_RUNTIME_DIR", folder)
        monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-5")
        yield server


@linux
def test_with_no_display_it_shows_commands_and_loads_no_qt():
    script = (
        "import atexit, sys; from workbench.cli.main import main;"
        "atexit.register(lambda: print('PySide6' in sys.modules)); main([])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "False\n")
    assert "DISPLAY is not set" in done.stderr and "  workbench train" in done.stderr


@linux
def test_a_dead_x_display_is_named(monkeypatch):
    if not ctypes.util.find_library("xcb"):
        pytest.skip("there is no libxcb")
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        name = f"127.0.0.1:{silent.getsockname()[1] - 6000}"
        monkeypatch.setenv("DISPLAY", name)
        with pytest.raises(WorkbenchError, match=f"the X display {name} doesn't answer"):
            require_display()


@linux
def test_every_missing_library_is_named_with_its_package(lacking, x_server, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    lacking["xcb"] = ["libxcb-icccm.so.4", "libxcb-cursor.so.0", "libEGL.so.1"]
    with pytest.raises(MissingLibraries) as refusal:
        require_display()
    assert ": libEGL.so.1, libxcb-cursor.so.0, libxcb-icccm.so.4." in str(refusal.value)
    assert "apt-get install libegl1 libxcb-cursor0 libxcb-icccm4\n" in str(refusal.value)


def test_fedora_is_given_its_own_command(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name == "dnf")
    assert "dnf install 'libEGL.so.1()(64bit)'" in str(MissingLibraries(["libEGL.so.1"]))


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libX11.so.6", "libx11-6"),
        ("libX11-xcb.so.1", "libx11-xcb1"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libgcc_s.so.1", "libgcc-s1"),
        ("libgthread-2.0.so.0", "libglib2.0-0"),
    ],
)
def test_debians_package_for_a_library(library, package):
    assert debian_package(library) == package


@linux
@pytest.mark.parametrize("chosen", ["offscreen", "minimal:enable_fonts", "xcb;offscreen"])
def test_a_chosen_platform_needs_no_display(monkeypatch, lacking, chosen):
    with pytest.raises(WorkbenchError):
        require_display()
    monkeypatch.setenv("QT_QPA_PLATFORM", chosen)
    lacking["xcb"] = ["libxcb-cursor.so.0"]
    require_display()


@linux
def test_a_platform_that_qt_lacks_is_named(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "ofscreen")
    with pytest.raises(WorkbenchError, match="Qt has no platform 'ofscreen'"):
        require_display()


@linux
def test_wayland_needs_no_x_for_as_long_as_it_answers(compositor, lacking):
    lacking["xcb"] = ["libxcb-cursor.so.0"]
    require_display()
    compositor.close()
    with pytest.raises(WorkbenchError, match="wayland-5 doesn't answer; DISPLAY is not set"):
        require_display()


@linux
def test_x_stands_in_for_a_wayland_that_lacks_libraries(compositor, lacking, x_server, monkeypatch):
    lacking["wayland"] = ["libwayland-cursor.so.0"]
    require_display()
    monkeypatch.setenv("QT_QPA_PLATFORM", "wayland")
    with pytest.raises(MissingLibraries, match=r"libwayland-cursor\.so\.0"):
        require_display()


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_windows_and_macos_are_not_checked(monkeypatch, platform):
    monkeypatch.setattr(display, "_platforms", lambda: pytest.fail("it looked for a display"))
    monkeypatch.setattr(sys, "platform", platform)
    assert require_display() is None
