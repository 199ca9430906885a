"""The speed and memory of encoding, beside transformers on PyTorch with the whole model.

    pip install torch transformers
    python -m tests.benchmarks.encoding [THREADS]

Each is a process of its own, which encodes every fourth sentence of EWT dev. It downloads `base`
and `small`. The peer is given its best: batches of similar length, and no gradients.
"""

import json
import subprocess
import sys
import time

from tests.benchmarks.tagged_corpora import task
from workbench.corpus.progress import Progress
from workbench.tagging.encoder.catalogue import CATALOGUE
from workbench.tagging.encoder.download import fetch
from workbench.tagging.encoder.installed import locate
from workbench.tagging.encoder.runtime import load_encoder, usable_cores

_PEER_BATCH = 32


def ours(name, threads):
    encoder = load_encoder(fetch(name, Progress()))
    return lambda sentences: encoder.encode(sentences, threads=threads)


def peer(name, threads):
    import torch
    from transformers import AutoModel, AutoTokenizer

    torch.set_num_threads(threads)
    hub_name = CATALOGUE[name].hub_name
    model = AutoModel.from_pretrained(locate(fetch(name, Progress()), Progress())).eval()
    tokeniser = AutoTokenizer.from_pretrained(hub_name)

    @torch.inference_mode()
    def encode(sentences):
        ids = tokeniser(list(map(list, sentences)), is_split_into_words=True)["input_ids"]
        ids.sort(key=len)
        for start in range(0, len(ids), _PEER_BATCH):
            batch = {"input_ids": ids[start : start + _PEER_BATCH]}
            model(**tokeniser.pad(batch, return_tensors="pt"))

    return encode


def peak_megabytes():
    """NaN on Windows, which has no such account."""
    try:
        import resource
    except ImportError:
        return float("nan")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1024**2 if sys.platform == "darwin" else 1024)


def measure(side, name, threads):
    sentences = task("EWT UPOS")[1][0][::4]
    started = time.perf_counter()
    encode = {"ours": ours, "peer": peer}[side](name, int(threads))
    encode(sentences[:2])
    loading = time.perf_counter() - started
    # With one thread, the process's own time leaves out whatever else the computer is doing.
    clock = time.process_time if threads == "1" else time.perf_counter
    started = clock()
    encode(sentences)
    speed = sum(map(len, sentences)) / (clock() - started)
    print(json.dumps([speed, peak_megabytes(), loading]))


def in_process(*arguments):
    command = [sys.executable, "-m", "tests.benchmarks.encoding", *map(str, arguments)]
    return json.loads(subprocess.check_output(command).splitlines()[-1])


def main(*chosen):
    columns = "Tokens/s | The peer's | Ratio | Peak MB | The peer's | Loading, s | The peer's"
    print(f"| Encoder | Threads | {columns} |\n|---|{'--:|' * 8}")
    for name in CATALOGUE:
        in_process("prepare", name)
        for threads in chosen or sorted({1, usable_cores()}):
            a, b = (in_process(side, name, threads) for side in ("ours", "peer"))
            speeds = f"{a[0]:,.0f} | {b[0]:,.0f} | {a[0] / b[0]:.1f}×"
            rest = f"{a[1]:,.0f} | {b[1]:,.0f} | {a[2]:.1f} | {b[2]:.1f}"
            print(f"| `{name}` | {threads} | {speeds} | {rest} |", flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["prepare", name]:
            print(json.dumps(len(ours(name, 1)([["ready"]]))))
        case [side, name, threads]:
            measure(side, name, threads)
        case chosen:
            main(*chosen)
