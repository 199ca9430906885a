"""The default model with each encoder, beside itself with none.

    python -m tests.benchmarks.encoded_taggers [GROUP...]

With no group it runs them all. The first run downloads the encoders and encodes the corpora, which
takes some minutes; no figure includes that. WORKBENCH_HOME keeps both out of your own folders.
"""

import os
import subprocess
import sys
from functools import partial

from tests.benchmarks.active_learning import Simulation
from tests.benchmarks.suspects import ambiguous_words, share_found
from tests.benchmarks.tagged_corpora import spaced, task
from tests.benchmarks.tagger_accuracy import (
    UPOS,
    calibration_errors,
    lost_with_half_hidden,
    on_dev,
    our_corrections,
    over_all_levels,
    title,
)
from tests.benchmarks.tagger_runs import classes_of, fit, inputs_of, timed
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.tagging.settings import Settings
from workbench.tagging.training import train, warm_up

CHOICES = [Settings(encoder=name) for name in (None, "small", "base")]

_PEAK = """
import sys
from pathlib import Path
from tests.benchmarks.encoded_taggers import Settings, train_on_all
train_on_all(Settings(encoder=sys.argv[1] or None))
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def scored(name, count, settings):
    data = task(name)[0]
    return f"{on_dev(name, fit(name, spaced(data, count) if count else data, settings)):.2f}"


def accuracy():
    for count in (50, 200):
        yield f"EWT UPOS from {count} sentences", partial(scored, UPOS, count)
    for name in (UPOS, "Armenian UPOS", "Wolof UPOS", "WNUT-17", "Slovak entities"):
        yield title(name), partial(scored, name, None)


def nested():
    def shown(settings):
        deep, flat = over_all_levels(settings)
        return " / ".join(f"{100 * f1:.2f}" for f1 in (deep.headline, flat.headline, deep.inner.f1))

    yield "Danish entities F1 over all levels: nested / flat / inner spans alone", shown


def corrections():
    yield "Corrections per 100 tokens, EWT UPOS", lambda each: f"{our_corrections(UPOS, each):.2f}"


def calibration():
    for name in (UPOS, "Wolof UPOS", "WNUT-17"):
        measure = f"Calibration error, {name} from 5 / 50 / 1,000 sentences"
        yield measure, partial(calibration_errors, name, (5, 50, 1000))
    data = spaced(task(UPOS)[0], 1000)
    measure = "Points lost with half of 1,000 sentences' tags hidden"
    yield measure, lambda settings: f"{lost_with_half_hidden(data, settings):.2f}"


def review():
    def suspects(settings):
        return f"{share_found(*task(UPOS)[1], ambiguous_words, 0, settings.encoder)[1]:.1%}"

    def teaching(settings):
        return f"{Simulation(UPOS, settings.encoder).run(0)[1]:,.0f}"

    yield "Errors planted in ambiguous words of EWT dev, among the top suspects", suspects
    yield "Tokens of EWT in the order Most to teach that match 10,000 random ones", teaching


def train_on_all(settings):
    """From reading the cache of vectors, and with learning the word classes."""
    sentences, gold = task(UPOS)[0]
    train(inputs_of(sentences, settings.encoder), gold, TAGS, settings, Progress())


def speed():
    data = task(UPOS)[0]
    classes_of(UPOS)

    def again(settings):
        model = fit(UPOS, [part[:1020] for part in data], settings).model
        model.decode(inputs_of(data[0][1020:1070], settings.encoder))

    def seconds(work, settings):
        return f"{timed(partial(work, settings), 3)[1]:.2f} s"

    def peak(settings):
        command = [sys.executable, "-c", _PEAK, settings.encoder or ""]
        kilobytes = int(subprocess.run(command, check=True, capture_output=True).stdout)
        return f"{kilobytes / 1024**2:.2f} GB"

    yield "Training on 1,020 sentences and suggesting for 50", partial(seconds, again)
    yield "Training on all of EWT UPOS", partial(seconds, train_on_all)
    if sys.platform == "linux":
        yield "Peak memory of a process that does that", peak


_ALL = accuracy, nested, corrections, calibration, review, speed
GROUPS = {group.__name__: group for group in _ALL}


def main(chosen):
    if not set(chosen) <= set(GROUPS) or "WORKBENCH_CORPORA" not in os.environ:
        sys.exit(f"Set WORKBENCH_CORPORA, and name any of these groups: {', '.join(GROUPS)}.")
    warm_up()
    print("| Measure | No encoder | `small` | `base` |\n|---|---|---|---|")
    for name in chosen or GROUPS:
        for measure, figure in GROUPS[name]():
            print(f"| {measure} | {' | '.join(map(figure, CHOICES))} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
