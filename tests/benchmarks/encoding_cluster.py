"""A `Tagger` with an encoder on a local Dask cluster, by the manual's recipe.

    pip install "dask[distributed]"
    python -m tests.benchmarks.encoding_cluster [ENCODER]

It tags EWT dev with one worker and with one for each core, beside one process on one thread.
"""

import os
import sys
import time

from dask.distributed import Client

from tests.benchmarks.tagged_corpora import spaced, task
from workbench import Tagger
from workbench.tagging.encoder import runtime
from workbench.tagging.threads import cores

PART = 200


def count_loads():
    """Runs in a worker, which then notes each time that it loads an encoder."""
    runtime.loads, load = [], runtime.Encoder.__init__
    runtime.Encoder.__init__ = lambda *given: (runtime.loads.append(1), load(*given))[1]


def loads():
    return len(runtime.loads)


def on_cluster(tagger, sentences, workers):
    parts = [sentences[start : start + PART] for start in range(0, len(sentences), PART)]
    with Client(n_workers=workers, threads_per_worker=1, dashboard_address=None) as client:
        client.run(count_loads)
        started = time.perf_counter()
        sent = client.scatter(tagger, broadcast=True)
        jobs = [client.submit(Tagger.tag_batch, sent, part) for part in parts]
        tags = [row for job in jobs for row in job.result()]
        return tags, time.perf_counter() - started, max(client.run(loads).values())


def main(encoder="small"):
    from tests.benchmarks import encoding_cluster  # Workers must find its functions by name.

    train, (sentences, _) = task("EWT UPOS")
    tagger, tokens = Tagger.train(*spaced(train, 200), encoder=encoder), sum(map(len, sentences))
    os.environ["OMP_NUM_THREADS"] = "1"
    started = time.perf_counter()
    expected = tagger.tag_batch(sentences)
    alone = time.perf_counter() - started
    print("| Workers | Tokens/s | Against one process | Loads by a worker | The same tags |")
    print("|--:|--:|--:|--:|---|")
    for workers in sorted({1, cores()}):
        tags, seconds, most = encoding_cluster.on_cluster(tagger, sentences, workers)
        same = "yes" if tags == expected else "NO"
        print(f"| {workers} | {tokens / seconds:,.0f} | {alone / seconds:.2f}× | {most} | {same} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
