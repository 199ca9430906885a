"""Installs the package as a user would get it, and uses it from another folder.

    .venv/bin/python .ci/check_package.py          a wheel built from the checkout
    .venv/bin/python .ci/check_package.py --git    the last commit, by its git URL

The install folder is read-only, and root runs the program as `nobody`. It needs Linux, Xvfb and
xdotool. The window is first opened through `./run`, which installs Qt's libraries.
"""

import argparse
import json
import os
import pwd
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATIENCE = 600
sys.path.append(str(ROOT))


class Failure(Exception):
    pass


class User:
    """Someone with a home folder and a display, and no other settings."""

    def __init__(self, home, display):
        home.mkdir()
        environment = {"HOME": str(home), "DISPLAY": display, "PATH": os.defpath, "LANG": "C.UTF-8"}
        self.home, self.options = home, {"cwd": home, "env": environment}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(home, nobody.pw_uid, nobody.pw_gid)
            self.options |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    def run(self, *command, text=""):
        done = subprocess.run(
            command, input=text, capture_output=True, text=True, timeout=PATIENCE, **self.options
        )
        if done.returncode:
            raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        return done.stdout

    def can(self, *command):
        with suppress(Failure, OSError):
            self.run(*command)
            return True
        return False


def require(condition, fault):
    if not condition:
        raise Failure(fault)


@contextmanager
def started(command, **options):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def virtual_display():
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1400x900x24"]
    with started(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        number = server.stdout.readline().strip()
        require(number, "Xvfb didn't start.")
        yield f":{number}"


def wait_for(what, condition, process):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        require(process.poll() is None, f"The program ended before {what}.")
        require(time.monotonic() < deadline, f"Gave up waiting until {what}.")
        time.sleep(0.5)


@contextmanager
def window(user, title, command, /, **options):
    """Gives the process once its window has the keyboard. Afterwards it must quit by its key."""
    search = "xdotool", "search", "--onlyvisible", "--name", f"^{title}.*Tagging Workbench$"
    with started(command, **options) as process:
        wait_for("its window opened", lambda: user.can(*search), process)
        user.run(*search, "windowfocus", "--sync", "sleep", "2")
        yield process
        user.run("xdotool", "key", "ctrl+q")
        require(process.wait(PATIENCE) == 0, "The window ended with an error.")


def build_wheel(folder):
    """By way of the source distribution, so that it is checked too."""
    build = [sys.executable, "-m", "build", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    (wheel,) = folder.glob("*.whl")
    return wheel


def install(user, source, folder):
    # The interpreter that runs this may be in root's home, where the user can't reach it.
    pythons = os.path.realpath(sys.executable), shutil.which("python3", path=os.defpath) or ""
    recent = "import sys; sys.exit(sys.version_info < (3, 11))"
    python = next((python for python in pythons if user.can(python, "-c", recent)), None)
    require(python, "There is no Python 3.11 or newer that an ordinary user can run.")
    subprocess.run([python, "-m", "venv", "--without-pip", folder], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin" / "python"]
    subprocess.run([*pip, "install", "--quiet", source], check=True)
    subprocess.run(["chmod", "-R", "a+rX,a-w", folder], check=True)
    (package,) = folder.glob("lib/*/site-packages/workbench")
    require(not user.can("touch", package / "written"), "The install folder isn't read-only.")
    return package


def check_files(package):
    folders = "workbench", "resources", "sample_projects"
    tracked = subprocess.check_output(["git", "ls-files", "-z", *folders], cwd=ROOT, text=True)
    names = [name.removeprefix("workbench/") for name in tracked.split("\0")]
    missing = [name for name in names if not (package / name).exists()]
    require(not missing, f"The package lacks {', '.join(missing)}.")


def check_commands(user, programs):
    workbench = programs / "workbench"
    listed = {line.split()[0] for line in user.run(workbench, "sample").splitlines()}
    shipped = {folder.name for folder in (ROOT / "sample_projects").iterdir() if folder.is_dir()}
    require(listed == shipped, f"The samples are {listed}, not {shipped}.")
    for name in sorted(listed):
        project = f"{name}.workbench"
        user.run(workbench, "sample", name, project)
        user.run(workbench, "train", project)
        user.run(workbench, "explain", project, "We can fish", "--token", "2")
    tagged = user.run(workbench, "tag", "english-pos.workbench", "--to", "jsonl", text="The dog .")
    require(json.loads(tagged)["tags"] == ["DET", "NOUN", "PUNCT"], f"It tagged {tagged}")
    user.run(workbench, "export-model", "english-pos.workbench", "-o", "pos.tagger")
    script = "from workbench import Tagger; print(*Tagger.load('pos.tagger').tag(['The', 'dog']))"
    require(user.run(programs / "python", "-c", script) == "DET NOUN\n", "The API tags wrongly.")


def check_encoder(user, programs):
    """With a tiny one of random weights, which needs no network."""
    from tests.tiny_encoder import make_encoder

    workbench, folder = programs / "workbench", make_encoder(user.home / "an encoder")
    subprocess.run(["chmod", "-R", "a+rX", folder], check=True)
    user.run(workbench, "train", "spanish.workbench", "--all-layers", "--encoder", folder)
    why = user.run(workbench, "explain", "spanish.workbench", "La casa", "--token", "2", "--json")
    require("similar" in json.loads(why), "The model has no encoder.")
    tagged = user.run(
        workbench, "tag", "spanish.workbench", "--all-layers", "--to", "conllu", text="Las casas ."
    )
    require("casas\tcasa\tNOUN\t_\tGender=Fem|Number=Plur" in tagged, f"It tagged {tagged}")


def check_window(user, workbench):
    def models():
        facts = json.loads(user.run(workbench, "info", "demo.workbench", "--json"))
        return facts["layers"][0]["models"]

    user.run(workbench, "sample", "english-pos", "demo.workbench")
    before = models()
    user.run(workbench, "add-to-menu")
    require(any(user.home.rglob("*.desktop")), "It isn't in the menu.")
    with window(user, "", [workbench.with_name("workbench-window")], **user.options):
        pass
    with window(user, "demo", [workbench, "demo.workbench"], **user.options) as process:
        user.run("xdotool", "key", "ctrl+t")
        wait_for("it trained a model", lambda: models() != before, process)
    for log in user.home.rglob("workbench.log"):
        raise Failure(f"The window logged a fault:\n{log.read_text()}")


def check(scratch, display, *, from_git):
    scratch.chmod(0o755)
    user = User(scratch / "a home", display)
    unset = "QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    environment |= {"DISPLAY": display, "WORKBENCH_HOME": str(scratch / "settings")}
    with window(user, "", [ROOT / "run"], cwd=scratch, env=environment):
        print("./run opens the window.", flush=True)
    source = f"git+{ROOT.as_uri()}" if from_git else build_wheel(scratch / "dist")
    programs = scratch / "installed" / "bin"
    check_files(install(user, source, programs.parent))
    check_commands(user, programs)
    check_encoder(user, programs)
    print("The installed commands, samples and API work, also with an encoder.", flush=True)
    check_window(user, programs / "workbench")
    print("The installed window opens and trains.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--git", action="store_true")
    from_git = parser.parse_args().git
    try:
        for tool in ("Xvfb", "xdotool", "git"):
            require(shutil.which(tool), f"This needs {tool}.")
        with tempfile.TemporaryDirectory() as scratch, virtual_display() as display:
            check(Path(scratch), display, from_git=from_git)
    except Failure as failure:
        sys.exit(f"Error: {failure}")


if __name__ == "__main__":
    main()
