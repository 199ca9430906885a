"""What `run.bat` does once it has found a Python: install into .venv if need be, and start.

Set-up writes only to standard error, and never reads the standard input.
"""

import hashlib
import os
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "Scripts" / "python.exe"
UNFINISHED = VENV / "unfinished"
WATCHED_SECONDS = 6


def succeeds(*arguments: str) -> bool:
    try:
        done = subprocess.run(
            [PYTHON, "-P", *arguments], stdin=subprocess.DEVNULL, stdout=sys.stderr
        )
    except OSError:
        return False
    return done.returncode == 0


def set_up(extra: str) -> None:
    """Each part has a stamp, which says what it was installed from."""
    source = f"{ROOT} {hashlib.sha256((ROOT / 'pyproject.toml').read_bytes()).hexdigest()}"
    stamps = [VENV / f"installed-{part}" for part in ("project", extra) if part]
    # pip can't tell a package that was cut off from a whole one, so that means starting afresh.
    whole = not UNFINISHED.exists() and succeeds("-c", "")
    if whole and all(stamp.exists() and stamp.read_text("utf-8") == source for stamp in stamps):
        return
    print(
        f"Installing Tagging Workbench in {VENV}. The first time, this takes a few minutes.",
        file=sys.stderr,
    )
    wanted = f"{ROOT}[{extra}]" if extra else str(ROOT)
    install = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary")
    failed = "The install failed, for the reason above. Run this again when that is mended."
    if not whole:
        venv.create(VENV, clear=True, with_pip=True)
    elif not succeeds(*install, "--dry-run", "--editable", wanted):
        sys.exit(failed)  # With no network, an environment that works is left untouched.
    UNFINISHED.touch()
    if not succeeds(*install, "--editable", wanted):
        sys.exit(failed)
    for stamp in stamps:
        stamp.write_text(source, "utf-8")
    UNFINISHED.unlink()
    # If this fails, the kernels are compiled when they are first used.
    succeeds("-m", "workbench.actions.modelling.warm_up")


def open_window(arguments: list[str]) -> int:
    """The window outlives this console and has none of its own, so a failed start is told here."""
    print("Opening the window.", file=sys.stderr)
    window = subprocess.Popen(
        [PYTHON.with_name("pythonw.exe"), "-P", "-m", "workbench", *arguments]
    )
    with suppress(subprocess.TimeoutExpired):
        if window.wait(WATCHED_SECONDS) != 0:
            sys.exit(f'The window did not open. To see why, run: "{PYTHON}" -m workbench')
    return 0


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    try:
        set_up("test" if testing else "")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Can't set up {VENV}: {error}. docs/install.md has other ways to install.")
    if testing:
        given = arguments[1:] or ["--numprocesses", "auto", "--maxprocesses", "4"]
        offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        offscreen.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
        return subprocess.call([PYTHON, "-m", "pytest", *given], cwd=ROOT, env=offscreen)
    if not arguments or (len(arguments) == 1 and Path(arguments[0]).is_file()):
        return open_window(arguments)
    return subprocess.call([PYTHON, "-P", "-m", "workbench", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
