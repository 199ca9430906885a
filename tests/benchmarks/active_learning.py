"""How many tokens the order "most to teach" needs to match 10,000 randomly chosen ones.

Both start from the same 500 random tokens, with word classes from all the training text. The order
is renewed with a new model after every 500 tokens. Accuracy is on dev.
"""

from statistics import mean

import numpy as np

from tests.benchmarks.tagged_corpora import task
from tests.benchmarks.tagger_runs import inputs_of
from workbench.actions.modelling.evaluate import score_model
from workbench.actions.review.active_learning import rank_by_teaching
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.tagging.features.clustering import learn_classes
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

RANDOM_TOKENS, ROUND, SEEDS = 10_000, 500, (0, 1, 2)


class Simulation:
    def __init__(self, name, encoder=None):
        (self.sentences, self.tags), self.dev = task(name)
        self.inputs = inputs_of(self.sentences, encoder)
        self.dev_inputs = inputs_of(self.dev[0], encoder)
        self.lengths = np.array([len(tokens) for tokens in self.sentences])
        self.classes = learn_classes(self.sentences, Progress())

    def first(self, order, tokens):
        """The first sentences that have this many tokens between them."""
        return order[: np.searchsorted(np.cumsum(self.lengths[order]), tokens) + 1]

    def trained(self, chosen, seed):
        inputs, tags = self.inputs.take(chosen), [self.tags[n] for n in chosen]
        settings = Settings(seed=seed)
        model = train(inputs, tags, TAGS, settings, Progress(), classes=self.classes).model
        return model, score_model(model, self.dev_inputs, self.dev[1], Progress()).accuracy

    def run(self, seed):
        """The accuracy to reach, the tokens that reach it, and the mean length of those chosen."""
        shuffled = np.random.default_rng(seed).permutation(len(self.sentences))
        _, target = self.trained(self.first(shuffled, RANDOM_TOKENS), seed)
        chosen, last = self.first(shuffled, ROUND), (0, 0.0)
        while True:
            model, accuracy = self.trained(chosen, seed)
            tokens = int(self.lengths[chosen].sum())
            if accuracy >= target:
                needed = np.interp(target, (last[1], accuracy), (last[0], tokens))
                return target, needed, tokens / len(chosen)
            last, rest = (tokens, accuracy), np.setdiff1d(shuffled, chosen)
            unknown = [(None,) * self.lengths[n] for n in rest]
            pool = [(self.inputs.take(rest), unknown)]
            order = rest[rank_by_teaching(model, pool, Progress())]
            chosen = np.concatenate([chosen, self.first(order, ROUND)])


def main():
    print(
        "| Corpus | Accuracy from 10,000 random tokens | Tokens needed in our order | By seed "
        "| Sentence length, chosen / all |\n|---|---|---|---|---|"
    )
    for name in ("EWT UPOS", "Wolof UPOS"):
        simulation = Simulation(name)
        targets, needed, lengths = zip(*map(simulation.run, SEEDS), strict=True)
        print(
            f"| {name} | {mean(targets) * 100:.2f} | {mean(needed):,.0f} "
            f"| {' / '.join(f'{tokens:,.0f}' for tokens in needed)} "
            f"| {mean(lengths):.1f} / {simulation.lengths.mean():.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
