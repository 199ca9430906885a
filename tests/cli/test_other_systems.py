"""What Windows and macOS need, with stand-ins where this is neither."""

import configparser
import errno
import io
import os
import plistlib
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from workbench.cli import main as cli
from workbench.corpus import system
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.sentences import Sentence
from workbench.formats.io.live_input import LiveInput
from workbench.formats.options import ReadOptions
from workbench.formats.reading import read_corpus
from workbench.gui import desktop_menu


@pytest.fixture
def windows(monkeypatch, tmp_path):
    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    with pytest.raises(SystemExit) as ended:
        cli.main(list(arguments) or None)
    return ended.value.code


class WindowsPipe(io.FileIO):
    """It says that it can seek, and doesn't."""

    def seekable(self):
        return True

    def seek(self, *where):
        return 0

    def tell(self):
        return 0


def test_a_pipe_that_claims_to_seek_loses_no_line():
    script = "for n in range(5000): print(f'Sentence number {n} of many more is here .')"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as writer:
        pipe = WindowsPipe(writer.stdout.fileno(), closefd=False)
        with read_corpus(pipe, ReadOptions(format="text", text_mode="tokenised")) as reading:
            numbers = [item.tokens[2] for item in reading if isinstance(item, Sentence)]
    assert numbers == list(map(str, range(5000)))


def test_a_live_pipe_is_taken_away_from_where_libraries_look_for_it(windows):
    source, sink = os.pipe()
    live = LiveInput(source, ReadOptions())
    assert os.read(source, 1) == b""
    os.write(sink, b"Still read\n")
    os.close(sink)
    os.close(source)
    assert live.read(100) == b"Still read\n"


def test_only_the_files_to_read_are_patterns(windows, monkeypatch):
    for name in ("a[1].txt", "b.txt", "out1.conllu"):
        Path(name).write_text(f"Text of {name[0]} .", "utf-8")
    assert run("import", "p.workbench", "*.txt") == 0
    monkeypatch.setattr("click.core._expand_args", lambda _: pytest.fail("click expanded them"))
    monkeypatch.setattr(sys, "argv", ["workbench", "export", "p.workbench", "-o", "out[1].conllu"])
    assert run() == 0
    assert Path("out1.conllu").read_text("utf-8") == "Text of o ."
    assert Path("out[1].conllu").read_text("utf-8").count("# text = Text of") == 2


def test_redirected_output_is_utf_8_whatever_the_code_page(windows, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    assert run("info", "Кот.workbench") == 1
    assert "Кот.workbench" in written.getvalue().decode()


def test_a_pipe_that_was_closed_ends_the_command_in_silence(windows, monkeypatch, capsys):
    def closed(*arguments, **settings):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(cli, "commands", closed)
    assert (run("info"), capsys.readouterr().err) == (1, "")


def test_a_file_that_another_program_has_open_is_named_as_such(windows, monkeypatch):
    def denied(*paths):
        raise PermissionError(errno.EACCES, "Access is denied")

    table = Path("tags.csv")
    table.write_text("old")
    if sys.platform != "win32":
        monkeypatch.setattr(Path, "replace", denied)
    with (
        table.open(),
        pytest.raises(WorkbenchError, match="such as Excel"),
        replacing(table) as new,
    ):
        new.write(b"new")
    assert [path.read_text() for path in Path().glob("*.*")] == ["old"]


@pytest.mark.skipif(sys.platform != "linux", reason="a desktop file is Linux's")
def test_the_desktop_file_opens_this_installation_from_any_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", '/a b/100% "c"/python')
    assert run("add-to-menu") == 0
    entry = configparser.RawConfigParser()
    entry.read(tmp_path / "applications" / "tagging-workbench.desktop")
    command = entry["Desktop Entry"]["Exec"].replace("\\\\", "\\").replace("%%", "%")
    assert shlex.split(command) == [sys.executable, "-P", "-m", "workbench", "%f"]
    assert Path(entry["Desktop Entry"]["Icon"]).is_file()
    assert run("add-to-menu", "--remove") == 0
    assert not desktop_menu.is_added()


@pytest.mark.skipif(sys.platform == "win32", reason="it runs a shell script")
def test_the_macos_bundle_has_its_icon_and_starts_the_program(monkeypatch, tmp_path):
    monkeypatch.setattr(system, "MACOS", True)
    monkeypatch.setenv("HOME", str(tmp_path))
    contents = desktop_menu.add() / "Contents"
    facts = plistlib.loads((contents / "Info.plist").read_bytes())
    assert (contents / "Resources" / facts["CFBundleIconFile"]).read_bytes()[:4] == b"icns"
    started = subprocess.check_output(
        [contents / "MacOS" / facts["CFBundleExecutable"], "--version"]
    )
    assert started.startswith(b"Tagging Workbench")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has shortcuts")
def test_the_windows_shortcut_starts_python_without_a_console(monkeypatch, tmp_path):
    from PySide6.QtCore import QFileInfo

    monkeypatch.setattr(desktop_menu, "entry_path", lambda: tmp_path / "Тест.lnk")
    shortcut = desktop_menu.add()
    assert Path(QFileInfo(str(shortcut)).symLinkTarget()).name == "pythonw.exe"
    for words in ("-m workbench", "icon.ico"):
        assert words.encode("utf-16-le") in shortcut.read_bytes()
