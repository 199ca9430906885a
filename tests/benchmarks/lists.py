"""How quickly a list of 500,000 phrases is added and matched to EWT, and what lists bring.

    python -m tests.benchmarks.lists [speed | accuracy]

The peer is NLTK's `MWETokenizer`, given the same file and sentences. It splits the phrases at
spaces and finds them: it reads no project and stores nothing.
"""

import os
import random
import sys
import tempfile
import time
from pathlib import Path

from nltk.tokenize import MWETokenizer

from tests.benchmarks.tagged_corpora import task
from workbench.actions.editing.lists import add_list, find_matches, read_list_file
from workbench.actions.modelling.list_suggestions import retag_from_lists
from workbench.actions.transfer.importing import import_files
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.spans import to_spans
from workbench.corpus.text.phrases import PhraseList, Phrases, phrase_key
from workbench.formats.options import ReadOptions
from workbench.store.opening import create_project, open_project
from workbench.tagging.features.clustering import learn_classes
from workbench.tagging.held_out import held_out_score
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

PHRASES, FROM_THE_TEXT = 500_000, 20_000


def long_list(sentences):
    """Some stretches of the text, and many of two to five of its words at random."""
    chance, phrases = random.Random(0), set()
    words = [word for tokens in sentences for word in tokens]
    while len(phrases) < FROM_THE_TEXT:
        start = chance.randrange(len(words))
        phrases.add(" ".join(words[start : start + chance.randint(1, 4)]))
    while len(phrases) < PHRASES:
        phrases.add(" ".join(chance.choices(words, k=chance.randint(2, 5))))
    return chance.sample(sorted(phrases), PHRASES)


def timed(title, work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    print(f"| {title} | {time.perf_counter() - wall:.1f} | {time.process_time() - cpu:.1f} |")
    return result


def with_nltk(file, sentences):
    finder = MWETokenizer([line.split() for line in file.read_text("utf-8").lower().splitlines()])
    return [finder.tokenize([word.lower() for word in tokens]) for tokens in sentences]


def speed():
    corpus = Path(os.environ["WORKBENCH_CORPORA"]) / "en_ewt-ud-train.conllu"
    with tempfile.TemporaryDirectory() as folder:
        path, file = Path(folder) / "ewt.workbench", Path(folder) / "phrases.txt"
        with create_project(path) as project:
            import_files(project, [(corpus, ReadOptions(untagged=True))], Progress())
            ids = project.text.outline().ids
            sentences = [each.tokens for each in project.views.scan(None, ids, Progress(), "")]
            file.write_text("\n".join(long_list(sentences)), "utf-8")

            def load_and_match():
                read = read_list_file(file, Progress(), project=project)
                add_list(project, None, read, "X")
                return find_matches(project, read.entries, Progress())

            print("| Step | Seconds | CPU seconds |\n|---|--:|--:|")
            found = timed("Read, store and match", load_and_match)
        with open_project(path) as project:
            layer = project.tagsets.layer("entities")
            timed("Load again, and suggest", lambda: retag_from_lists(project, layer, Progress()))
        timed("NLTK: read and match", lambda: with_nltk(file, sentences))
        print(found.summary)


def list_of(data, share):
    """Stands for a gazetteer: a random share of the distinct names in train and dev alike."""
    names = {
        phrase_key(" ".join(tokens[span.start : span.end])): span.tag
        for tokens, gold in data
        for span in to_spans(gold)
    }
    chosen = random.Random(0).sample(sorted(names), round(share * len(names)))
    tags = tuple(sorted(set(names.values())))
    groups = [[key for key in chosen if names[key] == tag] for tag in tags]
    return PhraseList("names", tags, Phrases(groups))


def accuracy():
    print("| Corpus | Sentences | F1 | With half of its names in a list |\n|---|--:|--:|--:|")
    for name in ("WNUT-17", "Slovak entities"):
        training, dev = (list(zip(*part, strict=True)) for part in task(name))
        classes = learn_classes([tokens for tokens, _ in training], Progress())
        names = list_of([*training, *dev], 0.5)
        for data in (random.Random(0).sample(training, 200), training):
            (sentences, gold), scores = zip(*data, strict=True), []
            for lists in ((), (names,)):
                inputs = Inputs(sentences, lists=lists)
                model = train(inputs, gold, SPANS, Settings(), Progress(), classes=classes).model
                held_out = Inputs([tokens for tokens, _ in dev]), [tags for _, tags in dev]
                scores.append(f"{100 * held_out_score(model, *held_out, Progress()):.1f}")
            print(f"| {name} | {len(data):,} | {' | '.join(scores)} |")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("speed", "accuracy"):
        {"speed": speed, "accuracy": accuracy}[part]()
