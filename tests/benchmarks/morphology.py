"""Parts of speech, features and lemmas beside UDPipe 1, on the same data in the same run.

    python -m tests.benchmarks.morphology [--encoder base] [--no-peer] [Armenian] [Wolof]

Every layer is trained on train as `workbench train --all-layers` does it, and dev is tagged from
its bare words. UDPipe takes about three minutes for each language.
"""

import argparse
import os
import tempfile
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from tests.benchmarks.tagged_corpora import read
from tests.benchmarks.tagger_runs import timed
from workbench.actions.modelling.pipelines import pipeline_of
from workbench.actions.modelling.training import train_layers
from workbench.actions.modelling.vectors import vectors_for
from workbench.actions.projects import new_project
from workbench.actions.transfer.importing import import_files
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.formats.options import ReadOptions
from workbench.tagging.encoder.download import fetch, find
from workbench.tagging.settings import Settings

TREEBANKS = {"Armenian": "hy_bsut", "Wolof": "wo_wtb"}
TURNS = 9
COLUMNS = {"upos": 3, "feats": 5, "lemma": 2}


def train(conllu, path, settings):
    """A pipeline of every layer that has gold, and the seconds from the imported project to it."""
    with new_project(path) as project:
        import_files(project, [(conllu, ReadOptions())], Progress(), split=Split.TRAIN)
        layers = [layer for layer in project.tagsets.layers() if project.gold.tokens(layer)]
        chosen = dict.fromkeys(layers, settings)
        return timed(lambda: pipeline_of(list(train_layers(project, chosen, Progress()))))


def accuracy(found, gold):
    return (
        f"{100 * np.mean([a == b for a, b in zip(chain(*found), chain(*gold), strict=True)]):.2f}"
    )


def rows(language, folder, encoder, with_peer):
    corpora, name = Path(os.environ["WORKBENCH_CORPORA"]), TREEBANKS[language]
    conllu, dev = corpora / f"{name}-ud-train.conllu", f"{name}-ud-dev.conllu"
    sentences = read(dev, 1, 3)[0]
    encode = partial(vectors_for, sentences=sentences, progress=Progress())
    if encoder:
        vectors_for(find(encoder), [*read(conllu.name, 1, 3)[0], *sentences], Progress())
    # This compiles the kernels, or loads them.
    few = Settings(iterations=1, encoder=encoder)
    train(corpora / dev, folder / f"{name}-warm.workbench", few)[0].run(sentences, encode)

    pipeline, training = train(conllu, folder / f"{name}.workbench", Settings(encoder=encoder))
    taggers = [partial(pipeline.run, sentences, encode)]
    if with_peer:
        from tests.benchmarks import udpipe_peer

        model, peer_training = timed(lambda: udpipe_peer.train(conllu, folder / f"{name}.udpipe"))
        taggers.append(partial(udpipe_peer.tag, model, sentences))
    # They take turns, since the machine's speed drifts.
    turns = [[timed(tagger) for tagger in taggers] for _ in range(TURNS)]
    tagging = np.median([[seconds for _, seconds in turn] for turn in turns], axis=0)

    def cells(side, training):
        found = turns[0][side][0]
        scores = [accuracy(found[layer], read(dev, 1, k)[1]) for layer, k in COLUMNS.items()]
        speed = sum(map(len, sentences)) / tagging[side]
        return [*scores, f"{training:.1f} s", f"{speed:,.0f} tokens/s"]

    ours, theirs = cells(0, training), [""] * (len(COLUMNS) + 2)
    if with_peer:
        theirs = cells(1, peer_training)
        ours[-2] += f", {peer_training / training:.1f}×"
        ours[-1] += f", {tagging[1] / tagging[0]:.1f}×"
    measures = "UPOS", "features, whole bundle", "lemmas", "training all layers", "tagging them"
    return zip((f"{language}: {measure}" for measure in measures), ours, theirs, strict=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("languages", nargs="*", metavar="|".join(TREEBANKS))
    parser.add_argument("--encoder", help="Its vectors are computed before anything is timed.")
    parser.add_argument("--no-peer", action="store_true")
    given = parser.parse_args()
    if "WORKBENCH_CORPORA" not in os.environ or not set(given.languages) <= set(TREEBANKS):
        parser.error(f"Set WORKBENCH_CORPORA, and name any of {', '.join(TREEBANKS)}.")
    if given.encoder and not find(given.encoder):
        fetch(given.encoder, Progress())
    print("| Measure | Workbench | UDPipe 1 |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for language in given.languages or TREEBANKS:
            for row in rows(language, Path(folder), given.encoder, not given.no_peer):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
