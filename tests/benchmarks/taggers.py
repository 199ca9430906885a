"""The tagging engine beside python-crfsuite and NLTK, on the same data in the same run.

    python -m tests.benchmarks.taggers [GROUP...]

With no group it runs them all. Models are trained on train and scored on dev, with gold tokens
and default settings. Word classes come from the training text alone.
"""

import os
import sys
import time

from tests.benchmarks import tagger_accuracy, tagger_speed
from workbench.tagging.training import warm_up

GROUPS = {
    "accuracy": tagger_accuracy.accuracy,
    "spans": tagger_accuracy.spans,
    "nested": tagger_accuracy.nested,
    "few": tagger_accuracy.few_sentences,
    "corrections": tagger_accuracy.corrections,
    "models": tagger_accuracy.other_models,
    "calibration": tagger_accuracy.calibration,
    "speed": tagger_speed.speed,
    "memory": tagger_speed.memory,
    "scale": tagger_speed.scale,
    "cancel": tagger_speed.responsiveness,
}


def main(chosen):
    if not set(chosen) <= set(GROUPS) or "WORKBENCH_CORPORA" not in os.environ:
        sys.exit(f"Set WORKBENCH_CORPORA, and name any of these groups: {', '.join(GROUPS)}.")
    started = time.perf_counter()
    warm_up()
    print("| Measure | Workbench | Peer |\n|---|---|---|")
    for name in chosen or GROUPS:
        for row in GROUPS[name]():
            print(f"| {row.measure} | {row.ours} | {row.peer} |", flush=True)
    print(f"\nThis took {time.perf_counter() - started:.0f} s.", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
