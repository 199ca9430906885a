"""`workbench tag` of JSON Lines as a whole process, beside a CRFsuite script, and start-up times.

    python -m tests.benchmarks.tag_command [RUNS]

Both models are trained on EWT UPOS. The input is EWT's train set, once or ten times over.
"""

import json
import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from tests.benchmarks.projects import corpus, process, workbench
from tests.benchmarks.tagged_corpora import read

PEER = ("-m", "tests.benchmarks.crfsuite_peer")


def seconds(runs, *commands):
    """Each command's median by the clock, and in processor time. They take turns."""
    times = [([], []) for _ in commands]
    for _ in range(runs):
        for command, (clock, processor) in zip(commands, times, strict=True):
            used = sum(os.times()[2:4])
            clock.append(command()[0])
            processor.append(sum(os.times()[2:4]) - used)
    return [tuple(map(median, each)) for each in times]


def main(runs=3):
    sentences, tags = read(corpus("train").name, 1, 3)
    bare = [{"tokens": tokens} for tokens in sentences]
    full = [{"id": n, **record, "tags": tags[n]} for n, record in enumerate(bare)]
    inputs = {
        "One sentence": bare[:1],
        "EWT": bare,
        "10 × EWT": bare * 10,
        "10 × EWT, with an id and old tags in each record": full * 10,
    }
    with tempfile.TemporaryDirectory() as name:
        project, ours, theirs, text, output = (
            Path(name, file) for file in ("a.workbench", "a.tagger", "peer", "in.jsonl", "o.jsonl")
        )
        workbench("import", project, corpus("train"))
        workbench("train", project)
        workbench("export-model", project, "-o", ours)
        process(*PEER, corpus("train"), theirs)
        print("| `tag`, in s | Workbench | CRFsuite | Ratio | Ratio of processor time |")
        print("|---|--:|--:|--:|--:|")
        for title, records in inputs.items():
            lines = (json.dumps(record, ensure_ascii=False) + "\n" for record in records)
            text.write_text("".join(lines), encoding="utf-8")
            (own, own_used), (peer, peer_used) = seconds(
                runs,
                partial(workbench, "tag", ours, text, "-o", output),
                partial(process, *PEER, theirs, text, output),
            )
            used = f"{peer_used / own_used:.1f}×" if own_used else ""  # Windows doesn't say.
            print(f"| {title} | {own:.2f} | {peer:.2f} | {peer / own:.1f}× | {used} |", flush=True)
        print("\n| Start-up | Seconds |\n|---|--:|")
        for title, command in {
            "`workbench --version`": partial(workbench, "--version"),
            "`workbench info`": partial(workbench, "info", project),
            "Importing the window": partial(process, "-c", "import workbench.gui.app"),
            "Importing `Tagger`": partial(process, "-c", "from workbench import Tagger"),
        }.items():
            print(f"| {title} | {seconds(runs, command)[0][0]:.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
