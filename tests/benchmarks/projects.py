"""The commands as whole processes: beside a CRFsuite script, and at ten times EWT.

    python -m tests.benchmarks.projects

A project holds the training set with its tags and the dev set without, each once or ten times.
Peak memory is the operating system's account of the process, where it gives one.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from workbench.actions.modelling.model_facts import facts_of
from workbench.store.opening import read_project

RUNS = 3


def corpus(part):
    return Path(os.environ["WORKBENCH_CORPORA"]) / f"en_ewt-ud-{part}.conllu"


def process(*arguments):
    """Its seconds and its peak megabytes."""
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    megabytes = float("nan")
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        megabytes = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    if child.wait():
        raise subprocess.CalledProcessError(child.returncode, command)
    return time.perf_counter() - started, megabytes


def workbench(*arguments):
    return process("-m", "workbench", *arguments)


def seconds_a_pass(path):
    with read_project(path) as project:
        steps = facts_of(project.models.on(project.tagsets.layer())[0]).steps
    return (steps[-1].seconds - steps[0].seconds) / (len(steps) - 1)


def copies(folder, part, times):
    """Real copies, because a file that is named twice is imported once."""
    return [shutil.copyfile(corpus(part), folder / f"{part}-{n}.conllu") for n in range(times)]


def at_size(folder, times):
    path, text = folder / f"ewt-{times}.workbench", folder / "text.conllu"
    rows = {"`import`, s": workbench("import", path, *copies(folder, "train", times))[0]}
    workbench("import", path, *copies(folder, "dev", times), "--untagged")
    rows["`train`, s"], rows["`train`, peak MB"] = workbench("train", path)
    rows["One pass of training, s"] = seconds_a_pass(path)
    rows["`retag` of the dev sentences, s"] = workbench("retag", path)[0]
    rows["`export`, s"] = workbench("export", path, "-o", text)[0]
    model = folder / "ewt.tagger"
    if not model.exists():
        workbench("export-model", path, "-o", model)
    rows["`tag` of the whole text, s"], rows["`tag`, peak MB"] = workbench("tag", model, text)
    return rows


def beside_crfsuite(folder):
    """Each run starts from a project with no model, so it learns its word classes too."""
    fresh, path = folder / "fresh.workbench", folder / "run.workbench"
    workbench("import", fresh, corpus("train"))
    ours, theirs = [], []
    for _ in range(RUNS):
        path.write_bytes(fresh.read_bytes())
        ours.append(workbench("train", path)[0])
        theirs.append(
            process("-m", "tests.benchmarks.crfsuite_peer", corpus("train"), folder / "peer")[0]
        )
    command = [sys.executable, "-m", "workbench", "evaluate", path, corpus("dev"), "--json"]
    accuracy = json.loads(subprocess.check_output(command))["accuracy"]
    print(f"| Whole process, median of {RUNS} | Seconds |\n|---|---:|")
    print(f"| `workbench train` ({accuracy:.2%} on dev) | {median(ours):.2f} |")
    print(f"| A script that trains CRFsuite's perceptron | {median(theirs):.2f} |")
    print(f"| Ratio | {median(theirs) / median(ours):.1f}× |\n")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        workbench("sample", "english-pos", folder / "warm.workbench")
        for command in ("train", "retag"):  # compiles the kernels
            workbench(command, folder / "warm.workbench")
        beside_crfsuite(folder)
        small, large = at_size(folder, 1), at_size(folder, 10)
    print("| Measure | EWT | 10 × EWT | Ratio |\n|---|---:|---:|---:|")
    for row, value in small.items():
        cells = [f"{each:,.{0 if 'MB' in row else 2}f}" for each in (value, large[row])]
        print(f"| {row} | {' | '.join(cells)} | {large[row] / value:.1f}× |")


if __name__ == "__main__":
    main()
