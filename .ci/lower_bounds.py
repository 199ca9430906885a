"""Runs the tests with the oldest version that pyproject.toml allows of each dependency.

    python3.11 .ci/lower_bounds.py [pytest arguments]

The environment is temporary. Use Python 3.11: some old versions have no wheels for a later one.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def oldest(requirement):
    found = re.match(r"([\w.-]+)>=([\d.]+)", requirement)
    if found is None:
        sys.exit(f"{requirement} has no lower bound.")
    return f"{found[1]}=={found[2]}"


def main():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = [
        oldest(requirement) for requirement in project["dependencies"] if ";" not in requirement
    ]
    print(*pins, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        python = Path(folder, "Scripts" if os.name == "nt" else "bin", "python")
        install = ["pip", "install", "--quiet", "--prefer-binary", *pins, "--editable", ".[test]"]
        environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        for command in (install, ["pytest", *sys.argv[1:]]):
            if code := subprocess.call([python, "-m", *command], cwd=ROOT, env=environment):
                sys.exit(code)


if __name__ == "__main__":
    main()
