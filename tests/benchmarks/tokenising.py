"""How well and how fast raw text is split, by rule and by a learned tokeniser, beside NLTK's.

Run `python -m tests.benchmarks.tokenising` with WORKBENCH_CORPORA set.
"""

import os
import time
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate, pairwise
from pathlib import Path

from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Sentence
from workbench.formats.conllu.block import ConlluBlock
from workbench.formats.reading import read_corpus
from workbench.formats.written import as_raw_text, split_raw_text
from workbench.tagging.tokeniser.training import train_tokeniser

TREEBANKS = ("en_ewt-ud-dev", "wo_wtb-ud-dev", "vi_vtb-ud-dev", "zh_gsd-ud-dev")


@cache
def treebank(name):
    with read_corpus(Path(os.environ["WORKBENCH_CORPORA"]) / f"{name}.conllu") as reading:
        return [item for item in reading if isinstance(item, Sentence)]


def written_sentences(sentences):
    """Each sentence's `# text` and its words."""
    return [(ConlluBlock.of(one).comment("text"), one.tokens) for one in sentences]


def our_tokens(text, tokeniser=None):
    return [token for one in split_raw_text(text, "prose", tokeniser) for token in one.tokens]


def extents(tokens):
    """Where tokens lie in the text without its spacing."""
    return set(pairwise(accumulate((len("".join(t.split())) for t in tokens), initial=0)))


def word_f1(sentences, tokenise):
    counts = Counter()
    for text, words in sentences:
        gold, found = extents(words), extents(tokenise(text))
        counts.update(both=len(gold & found), either=len(gold) + len(found))
    return 200 * counts["both"] / counts["either"]


def learning_tasks():
    """A title, the sentences to learn from, raw sentences, and those to score."""
    chinese, vietnamese = treebank("zh_gsd-ud-dev"), treebank("vi_vtb-ud-dev")
    yield "Chinese, the first 400 against the last 100", chinese[:400], [], chinese[400:]
    for count in (5, 10, 20, 50):
        title = f"Chinese, the first {count}, with the rest as raw text"
        yield title, chinese[:count], chinese[count:], chinese[400:]
    yield "Vietnamese, the first 900 against the other 223", vietnamese[:900], [], vietnamese[900:]
    arabic = treebank("ar_pud-ud-test")
    yield "Arabic, the first 800 against the last 200", arabic[:800], [], arabic[800:]
    for title, name in (("Wolof", "wo_wtb"), ("Armenian", "hy_bsut"), ("EWT", "en_ewt")):
        yield title, treebank(f"{name}-ud-train"), [], treebank(f"{name}-ud-dev")
    train, dev = treebank("en_ewt-ud-train"), treebank("en_ewt-ud-dev")
    yield "EWT, from 50 sentences", train[::251], [], dev
    bare = [replace(sentence, spaces=None, source=None) for sentence in train]
    yield "EWT, from its tokens alone, without their spacing", bare, [], dev


def learned():
    print("\n| Learned from | Word F1 | The rules' | Learning, s | Speed against the rules |")
    print("|---|--:|--:|--:|--:|")
    train_tokeniser([as_raw_text(treebank("zh_gsd-ud-dev")[0])], Progress()).split(["warm"])
    for title, train, raw, dev in learning_tasks():
        start = time.process_time()
        examples = list(map(as_raw_text, train))
        tokeniser = train_tokeniser(examples, Progress(), [sentence.text for sentence in raw])
        learning, sentences, seconds = time.process_time() - start, written_sentences(dev), []
        for splitter in (tokeniser, None):
            start = time.process_time()
            our_tokens("\n\n".join(text for text, _ in sentences), splitter)
            seconds.append(time.process_time() - start)
        ours, rules = (
            word_f1(sentences, partial(our_tokens, tokeniser=t)) for t in (tokeniser, None)
        )
        speed = seconds[1] / seconds[0]
        print(f"| {title} | {ours:.1f} | {rules:.1f} | {learning:.1f} | {speed:.2f}× |", flush=True)


def main():
    from nltk.tokenize import NLTKWordTokenizer

    peer = NLTKWordTokenizer()

    def peer_tokens(text):
        return ['"' if token in ("``", "''") else token for token in peer.tokenize(text)]

    print("| Corpus | Word F1 | NLTK's | Speed against NLTK |\n|---|---|---|---|")
    for name in TREEBANKS:
        sentences = written_sentences(treebank(name))
        scores, seconds = [], []
        for tokenise in (our_tokens, peer_tokens):
            start = time.process_time()
            scores.append(word_f1(sentences, tokenise))
            seconds.append(time.process_time() - start)
        print(f"| {name} | {scores[0]:.1f} | {scores[1]:.1f} | {seconds[1] / seconds[0]:.1f}× |")
    learned()


if __name__ == "__main__":
    main()
