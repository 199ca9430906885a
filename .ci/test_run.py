"""`./run` with a real Python and pip, on a stand-in project that needs no download.

It makes several environments, which is too slow for the everyday tests.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'

BACKEND = """
import os, pathlib, signal, zipfile

def build_editable(folder, config_settings=None, metadata_directory=None):
    print("noise from the build")
    if "INTERRUPT" in os.environ:
        os.killpg(0, signal.SIGKILL)
    files = {
        "standin.pth": str(pathlib.Path.cwd()),
        "standin-1.dist-info/METADATA": "Metadata-Version: 2.1\\nName: standin\\nVersion: 1\\n",
        "standin-1.dist-info/WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n",
        "standin-1.dist-info/RECORD": "",
    }
    with zipfile.ZipFile(f"{folder}/standin-1-py3-none-any.whl", "w") as wheel:
        for name, text in files.items():
            wheel.writestr(name, text)
    return "standin-1-py3-none-any.whl"
"""

MAIN = "import json, os, sys; print(json.dumps([sys.argv[1:], os.getcwd(), sys.stdin.read()]))"


def run(script, *arguments, **variables):
    environment = os.environ | {"PYTHON": sys.executable, "WORKBENCH_EXTRAS": ""} | variables
    return subprocess.run(
        [script, *arguments],
        input="typed",
        capture_output=True,
        text=True,
        env=environment,
        start_new_session=True,
    )


def installs(script):
    """Whether a call that works had to install first."""
    done = run(script, "info", "a b.workbench", "")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [["info", "a b.workbench", ""], str(Path.cwd()), "typed"]
    return "Installing" in done.stderr


@pytest.fixture
def script(tmp_path, monkeypatch):
    root = tmp_path / "a checkout"
    (root / "workbench").mkdir(parents=True)
    (root / "pyproject.toml").write_text(PYPROJECT)
    (root / "backend.py").write_text(BACKEND)
    (root / "workbench" / "__init__.py").touch()
    (root / "workbench" / "__main__.py").write_text(MAIN)
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(Path(__file__).parent.parent / "run", root))


def test_it_installs_when_it_must_and_only_then(script):
    assert installs(script)
    Path("link").symlink_to(script.relative_to(Path.cwd()))
    assert not installs("./link")

    pyproject = script.with_name("pyproject.toml")
    pyproject.write_text(PYPROJECT.replace('"backend"', '"absent"'))
    assert "The install failed" in run(script, "info").stderr
    pyproject.write_text(PYPROJECT)
    assert not installs(script), "a failed update must leave the environment as it was"

    pyproject.write_text(PYPROJECT + "# changed\n")
    assert installs(script)
    assert installs(script.parent.rename("moved").resolve() / "run")


def test_an_interrupted_install_starts_afresh(script):
    assert run(script, "info", INTERRUPT="1").returncode == -signal.SIGKILL
    leftover = script.parent / ".venv" / "half a package"
    leftover.touch()
    assert installs(script) and not leftover.exists()


def test_a_python_that_is_too_old_is_refused(script):
    done = run(script, "info", PYTHON="false")
    assert done.returncode == 1 and "not Python 3.11 or newer" in done.stderr
