"""Checks the commands with the real encoder `small`, which the other tests never download.

    python -m tests.real_encoder

If it can't be downloaded, this says so and ends with status 0.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from workbench.corpus.progress import Progress
from workbench.tagging.encoder.download import fetch
from workbench.tagging.encoder.identity import EncoderUnavailable

_TRAINING_SENTENCES = 25
# The share of a model's mistakes that may be left with the encoder.
_MOST_MISTAKES = 0.8


def workbench(*arguments):
    """With no network, which nothing needs after the download."""
    command = [sys.executable, "-m", "workbench", *map(str, arguments)]
    offline = {**os.environ, "HF_HUB_OFFLINE": "1"}
    done = subprocess.run(command, env=offline, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def check(folder):
    sample, project = folder / "sample.workbench", folder / "few.workbench"
    workbench("sample", "english-pos", sample)
    records = workbench("export", sample, "--to", "jsonl").splitlines(keepends=True)
    gold = [record for record in records if all(json.loads(record).get("tags") or [None])]
    train, test = folder / "train.jsonl", folder / "test.jsonl"
    train.write_text("".join(gold[:_TRAINING_SENTENCES]), encoding="utf-8")
    test.write_text("".join(gold[_TRAINING_SENTENCES:]), encoding="utf-8")
    workbench("import", project, train)
    mistakes = {}
    for encoder in ("none", "small"):
        workbench("train", project, "--encoder", encoder)
        scores = json.loads(workbench("evaluate", project, test, "--json"))
        mistakes[encoder] = 1 - scores["accuracy"]
    print(f"Mistakes: {mistakes['none']:.1%} with no encoder, {mistakes['small']:.1%} with small.")
    assert mistakes["small"] < _MOST_MISTAKES * mistakes["none"]

    why = json.loads(workbench("explain", project, "The trash can is full.", "--token=3", "--json"))
    assert math.isclose(sum(term["value"] for term in why["terms"]), why["margin"], abs_tol=1e-3)
    assert why["similar"]
    model = folder / "few.tagger"
    workbench("export-model", project, "-o", model)
    expected = workbench("tag", project, test)
    workbench("encoder", "cache", "--clear")
    assert workbench("tag", model, test) == expected


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WORKBENCH_HOME"] = folder
        try:
            fetch("small", Progress())
        except EncoderUnavailable as error:
            print(f"NOT TESTED with the encoder small, which couldn't be downloaded.\n{error}")
            return
        check(Path(folder))
        print("Tested with the encoder small.")


if __name__ == "__main__":
    main()
