"""How many planted errors are among the top n suspects, where n is the number planted."""

import random
from collections import defaultdict
from statistics import mean

from tests.benchmarks.tagged_corpora import read
from tests.benchmarks.tagger_runs import inputs_of
from workbench.actions.review.suspects import rank_suspects
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Annotated
from workbench.corpus.spans import OUTSIDE, Span, span_tags, to_spans
from workbench.tagging.features.clustering import learn_classes

SEEDS = (0, 1, 2)


def ambiguous_words(sentences, tags, chance):
    """5% of the tokens whose word has several tags get another of them."""
    has = defaultdict(set)
    for words, gold in zip(sentences, tags, strict=True):
        for word, tag in zip(words, gold, strict=True):
            has[word].add(tag)

    def spoilt(word, tag):
        others = sorted(has[word] - {tag})
        return chance.choice(others) if others and chance.random() < 0.05 else tag

    return [tuple(map(spoilt, *pair)) for pair in zip(sentences, tags, strict=True)]


def slips(sentences, tags, chance):
    """1.5% of all tokens get any other tag."""
    tagset = {tag for gold in tags for tag in gold}

    def spoilt(tag):
        return chance.choice(sorted(tagset - {tag})) if chance.random() < 0.015 else tag

    return [tuple(map(spoilt, gold)) for gold in tags]


def from_spans(spans, length):
    tags = [OUTSIDE] * length
    for span in spans:
        tags[span.start : span.end] = span_tags(span.tag, span.end - span.start)
    return tuple(tags)


def spans(sentences, tags, chance):
    """10% of the spans are dropped or get another type."""
    types = {span.tag for gold in tags for span in to_spans(gold)}

    def spoilt(gold):
        for span in to_spans(gold):
            if chance.random() >= 0.1:
                yield span
            elif chance.random() < 0.5:
                yield Span(span.start, span.end, chance.choice(sorted(types - {span.tag})))

    return [from_spans(spoilt(gold), len(gold)) for gold in tags]


def share_found(sentences, tags, plant, seed, encoder=None):
    kind = SPANS if plant is spans else TAGS
    spoilt = plant(sentences, tags, random.Random(seed))
    planted = {
        (number, index)
        for number, (before, after) in enumerate(zip(tags, spoilt, strict=True))
        for index, tag in enumerate(before)
        if tag != after[index] and not (kind is SPANS and tag.startswith("I-"))
    }
    seen = [
        Annotated(n, *pair, (), ()) for n, pair in enumerate(zip(sentences, spoilt, strict=True))
    ]
    classes, inputs = learn_classes(sentences, Progress()), inputs_of(sentences, encoder)
    ranked = rank_suspects(kind, seen, Progress(), classes, inputs)
    top = {(s.sentence_id, i) for s in ranked[: len(planted)] for i in range(s.start, s.end)}
    return len(planted), len(planted & top) / len(planted)


def main():
    print("| Corpus | Errors | Planted | Among the top n | By seed |\n|---|---|---|---|---|")
    for title, source, plant, errors in (
        ("EWT dev UPOS", ("en_ewt-ud-dev.conllu", 1, 3), ambiguous_words, "Ambiguous words"),
        ("EWT dev UPOS", ("en_ewt-ud-dev.conllu", 1, 3), slips, "Any tag on any word"),
        ("Wolof train UPOS", ("wo_wtb-ud-train.conllu", 1, 3), ambiguous_words, "Ambiguous words"),
        ("EWT dev entities", ("en_ewt-ud-dev.iob2", 1, 2), spans, "Spans dropped or retyped"),
    ):
        planted, shares = zip(*(share_found(*read(*source), plant, s) for s in SEEDS), strict=True)
        by_seed = " / ".join(f"{share:.1%}" for share in shares)
        print(
            f"| {title} | {errors} | {mean(planted):.0f} | {mean(shares):.1%} | {by_seed} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
