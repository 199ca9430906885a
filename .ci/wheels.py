"""Checks that every dependency has a wheel for Windows and for both kinds of Mac.

uv does the resolving, because pip judges a dependency's conditions by the system that it runs on.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SYSTEMS = ("x86_64-pc-windows-msvc", "x86_64-apple-darwin", "aarch64-apple-darwin")
PYTHONS = ("3.11", "3.13")
OLDEST_MACOS = "13.0"
SHOWN = ("numba==", "onnxruntime==", "pyside6-essentials==")


def main() -> int:
    failed = False
    for system in SYSTEMS:
        for python in PYTHONS:
            command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-annotate"]
            command += ["--only-binary", ":all:", "--python-platform", system]
            command += ["--python-version", python, str(ROOT / "pyproject.toml")]
            settings = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
            done = subprocess.run(command, env=settings, capture_output=True, text=True)
            found = [line for line in done.stdout.splitlines() if line.startswith(SHOWN)]
            print(f"{system}, Python {python}: {', '.join(found) or done.stderr}")
            failed |= done.returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
