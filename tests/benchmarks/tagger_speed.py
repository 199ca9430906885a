"""The rows of the tagger benchmark that take time or memory. Kernels are warm."""

import subprocess
import sys
import threading
import time
import zlib
from contextlib import suppress
from itertools import chain

from tests.benchmarks import crfsuite_peer
from tests.benchmarks.tagged_corpora import task
from tests.benchmarks.tagger_accuracy import right
from tests.benchmarks.tagger_runs import (
    DEFAULT,
    Row,
    crfsuite,
    fit,
    nltk_perceptron,
    nltk_tags,
    ours,
    timed,
)
from workbench.corpus.errors import Cancelled
from workbench.corpus.kinds import TAGS
from workbench.corpus.limits import MAX_SENTENCE_TOKENS
from workbench.corpus.progress import Progress
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

UPOS, XPOS = "EWT UPOS", "EWT XPOS"

_PEAK = """
from pathlib import Path
from tests.benchmarks.tagged_corpora import task
from workbench.corpus.progress import Progress
from workbench.tagging.settings import Settings
from workbench.tagging.training import train
from workbench.corpus.kinds import TAGS
from workbench.tagging.inputs import Inputs
sentences, tags = task("EWT XPOS")[0]
train(Inputs(sentences), tags, TAGS, Settings(), Progress())
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def faster(measure, ours, theirs, shown):
    return Row(measure, f"{ours[1]}, {theirs / ours[0]:.1f}×", shown)


def speed():
    data, (sentences, _) = task(UPOS)
    tokens = sum(map(len, sentences))

    def rate(seconds):
        return f"{round(tokens / seconds, -3):,.0f} tokens/s"

    trained, seconds = timed(lambda: train(Inputs(data[0]), data[1], TAGS, DEFAULT, Progress()), 2)
    for algorithm, title in (("lbfgs", "L-BFGS"), ("ap", "perceptron")):
        peer, theirs = crfsuite(UPOS, algorithm)
        measure, shown = "Training on EWT UPOS, word classes included", f"{theirs:.1f} s"
        mine = seconds, f"{seconds:.2f} s"
        yield faster(measure, mine, theirs, f"CRFsuite {title} {shown}")
    seconds = timed(lambda: trained.model.tag(Inputs(sentences)), 5)[1]
    theirs = timed(lambda: crfsuite_peer.tag(peer, sentences), 5)[1]
    yield faster("Tagging EWT dev", (seconds, rate(seconds)), theirs, f"CRFsuite {rate(theirs)}")
    seconds = timed(lambda: [trained.model.tag(Inputs([one])) for one in sentences], 3)[1]
    yield Row(
        "Tagging EWT dev, a call for each sentence", rate(seconds), f"CRFsuite {rate(theirs)}"
    )
    yield Row(
        "The same with confidences",
        rate(timed(lambda: trained.model.decode(Inputs(sentences)), 3)[1]),
    )

    memm, perceptron = ours(XPOS, Settings("memm", 2)).model, nltk_perceptron()
    seconds = timed(lambda: memm.tag(Inputs(sentences)), 3)[1]
    theirs = timed(lambda: nltk_tags(perceptron, sentences), 3)[1]
    shown = f"NLTK perceptron on UPOS {rate(theirs)}"
    yield faster("Tagging XPOS, exact trigram MEMM", (seconds, rate(seconds)), theirs, shown)

    more = tuple(part[:1020] for part in data)
    seconds = timed(lambda: fit(UPOS, more).model.decode(Inputs(data[0][1020:1070])), 3)[1]
    yield Row("Training on 1,020 sentences and suggesting for 50", f"{seconds:.3g} s")


def memory():
    if sys.platform == "linux":
        output = subprocess.run([sys.executable, "-c", _PEAK], check=True, capture_output=True)
        peak = int(output.stdout) / 1024**2
        yield Row("Peak memory of a process that trains EWT XPOS", f"{peak:.3g} GB")
    data, seconds = timed(ours(UPOS).model.to_bytes, 3)
    yield Row("Model file for EWT UPOS", f"{len(data) / 1e6:.1f} MB, made in {seconds:.2f} s")


def ten_times(data):
    """Ten copies. Each spells the longer words its own way, so that the vocabulary grows too."""
    sentences = [
        tuple("qxzjvkwyf"[copy - 1] + word if copy and len(word) > 7 else word for word in tokens)
        for copy in range(10)
        for tokens in data[0]
    ]
    return sentences, data[1] * 10


def split_tags(data):
    """XPOS, with each tag split by the word so that about 1,000 tags occur."""
    tags = [
        tuple(f"{t}.{zlib.crc32(w.encode()) % 32}" for w, t in zip(*sentence, strict=True))
        for sentence in zip(*data, strict=True)
    ]
    return data[0], tags


def scale():
    data = task(UPOS)[0]
    passes, decoding = [], []
    for corpus in (data, ten_times(data)):
        trained = fit(UPOS, corpus, Settings(calibrate=False))
        steps = trained.steps
        passes.append((steps[-1].seconds - steps[0].seconds) / (len(steps) - 1))
        decoding.append(timed(lambda m=trained.model, s=corpus[0]: m.decode(Inputs(s)), 2)[1])
    yield Row("A pass over ten times EWT, against EWT", f"{passes[1] / passes[0]:.3g}×")
    yield Row("Decoding ten times EWT, against EWT", f"{decoding[1] / decoding[0]:.3g}×")
    data, dev = map(split_tags, task(XPOS))
    trained = fit(UPOS, data)
    tags, seconds = timed(lambda: trained.model.tag(Inputs(dev[0])))
    result = f"trains in {trained.seconds:.0f} s, tags dev in {seconds:.1f} s"
    accuracy = 100 * right(dev[1], tags).mean()
    yield Row(f"EWT with {len(trained.model.tags):,} tags", f"{result}, {accuracy:.1f}% right")


def watched(data, settings, seconds):
    """Cancel training after a while. The longest wait for the GIL, and Cancel's delay."""
    progress = Progress()

    def work():
        with suppress(Cancelled):
            train(Inputs(data[0]), data[1], TAGS, settings, progress)

    worker, longest = threading.Thread(target=work), 0.0
    end = time.perf_counter() + seconds
    worker.start()
    while (now := time.perf_counter()) < end and worker.is_alive():
        time.sleep(0.002)
        longest = max(longest, time.perf_counter() - now)
    progress.cancel()
    return longest, timed(worker.join)[1]


def responsiveness():
    choices = [
        DEFAULT,
        Settings(optimizer="lbfgs"),
        Settings(optimizer="gradient"),
        Settings("memm", optimizer="gis"),
        Settings("hmm", baum_welch=True),
    ]
    fit(UPOS, tuple(part[:5] for part in task(UPOS)[0]), choices[1])
    data = task(XPOS)[0]
    found = [
        watched(data, settings, seconds) for settings in choices for seconds in (0.3, 0.9, 2.7)
    ]
    stall, delay = map(max, zip(*found, strict=True))
    yield Row("Longest wait of another thread during training", f"{1000 * stall:.0f} ms")
    yield Row("Longest delay of Cancel, over every optimiser", f"{delay:.3g} s")

    def with_longest_sentence(data):
        return [[tuple(chain(*part[:900]))[:MAX_SENTENCE_TOKENS], *part[:20]] for part in data]

    many = split_tags(data)
    extremes = [
        ([part[:300] for part in data], Settings("memm", 3)),
        *((many, settings) for settings in choices),
        *((with_longest_sentence(many), settings) for settings in choices),
    ]
    delay = max(watched(*case, seconds)[1] for case in extremes for seconds in (1.3, 3.1))
    yield Row("The same at order 3, 1,000 tags or 10,000 tokens", f"{delay:.3g} s")
