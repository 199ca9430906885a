"""CRFsuite with the usual hand-written features, as a careful user would script it.

`python -m tests.benchmarks.crfsuite_peer FILE.conllu MODEL` trains its perceptron as a process.
With the arguments `MODEL INPUT OUTPUT`, it tags a file of JSON Lines.
"""

import json
import re
import sys
from pathlib import Path

import pycrfsuite

TRAINERS = {
    "lbfgs": {"c1": 0.0, "c2": 0.1, "max_iterations": 100},
    "ap": {"max_iterations": 10},
    "pa": {"max_iterations": 10},
}
_RUNS = re.compile(r"(.)\1+")


def _shape(word):
    letters = (
        "X" if c.isupper() else "x" if c.islower() else "d" if c.isdigit() else c for c in word
    )
    return _RUNS.sub(r"\1", "".join(letters))


def features(tokens):
    lower = ["<s>", "<s>", *(token.lower() for token in tokens), "</s>", "</s>"]
    shapes = ["<s>", *map(_shape, tokens), "</s>"]
    rows = []
    for i, token in enumerate(tokens):
        before2, before, word, after, after2 = lower[i : i + 5]
        row = [
            "bias",
            f"w={token}",
            f"l-2={before2}",
            f"l-1={before}",
            f"l={word}",
            f"l+1={after}",
            f"l+2={after2}",
            f"s-1={shapes[i]}",
            f"s={shapes[i + 1]}",
            f"s+1={shapes[i + 2]}",
            f"e-1={before[-3:]}",
            f"e+1={after[-3:]}",
            f"b-1={before}|{word}",
            f"b+1={word}|{after}",
        ]
        for n in range(1, min(len(word), 4) + 1):
            row += (f"p{n}={word[:n]}", f"e{n}={word[-n:]}")
        if "-" in token:
            row.append("hyphen")
        rows.append(row)
    return rows


def train(sentences, tags, path, algorithm="lbfgs", **parameters):
    trainer = pycrfsuite.Trainer(algorithm, {**TRAINERS[algorithm], **parameters}, verbose=False)
    for tokens, gold in zip(sentences, tags, strict=True):
        trainer.append(features(tokens), gold)
    trainer.train(str(path))
    tagger = pycrfsuite.Tagger()
    tagger.open(str(path))
    return tagger


def tag(tagger, sentences):
    return [tagger.tag(features(tokens)) for tokens in sentences]


def tag_file(model, source, target):
    tagger = pycrfsuite.Tagger()
    tagger.open(model)
    with Path(source).open(encoding="utf-8") as lines, Path(target).open("wb") as output:
        for line in lines:
            record = json.loads(line)
            record["tags"] = tagger.tag(features(record["tokens"]))
            output.write((json.dumps(record, ensure_ascii=False) + "\n").encode())


if __name__ == "__main__":
    if sys.argv[3:]:
        tag_file(*sys.argv[1:])
    else:
        from tests.benchmarks.tagged_corpora import read

        train(*read(sys.argv[1], 1, 3), sys.argv[2], "ap")
