"""How well and how fast raw text is split, beside NLTK's treebank tokeniser.

Run `python -m tests.benchmarks.tokenising` with WORKBENCH_CORPORA set.
"""

import os
import time
from collections import Counter
from itertools import accumulate, pairwise
from pathlib import Path

from workbench.corpus.sentences import Sentence
from workbench.corpus.tokenise import split_text
from workbench.formats.conllu.block import ConlluBlock
from workbench.formats.reading import read_corpus

TREEBANKS = ("en_ewt-ud-dev", "wo_wtb-ud-dev", "vi_vtb-ud-dev", "zh_gsd-ud-dev")


def written_sentences(path):
    """Each sentence's `# text` and its words."""
    with read_corpus(path) as reading:
        sentences = [item for item in reading if isinstance(item, Sentence)]
    return [(ConlluBlock.of(one).comment("text"), one.tokens) for one in sentences]


def our_tokens(text):
    return [token for sentence in split_text(text) for token in sentence.tokens]


def extents(tokens):
    """Where tokens lie in the text without its spacing."""
    return set(pairwise(accumulate((len("".join(t.split())) for t in tokens), initial=0)))


def word_f1(sentences, tokenise):
    counts = Counter()
    for text, words in sentences:
        gold, found = extents(words), extents(tokenise(text))
        counts.update(both=len(gold & found), either=len(gold) + len(found))
    return 200 * counts["both"] / counts["either"]


def main():
    from nltk.tokenize import NLTKWordTokenizer

    peer = NLTKWordTokenizer()

    def peer_tokens(text):
        return ['"' if token in ("``", "''") else token for token in peer.tokenize(text)]

    print("| Corpus | Word F1 | NLTK's | Speed against NLTK |\n|---|---|---|---|")
    for name in TREEBANKS:
        sentences = written_sentences(Path(os.environ["WORKBENCH_CORPORA"]) / f"{name}.conllu")
        scores, seconds = [], []
        for tokenise in (our_tokens, peer_tokens):
            start = time.process_time()
            scores.append(word_f1(sentences, tokenise))
            seconds.append(time.process_time() - start)
        print(f"| {name} | {scores[0]:.1f} | {scores[1]:.1f} | {seconds[1] / seconds[0]:.1f}× |")


if __name__ == "__main__":
    main()
