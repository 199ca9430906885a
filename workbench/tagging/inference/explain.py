"""Why the best path has one tag at a token and not another, from the two paths' scores."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.wording import counted, quoted
from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.inference.decoding import Decoder
from workbench.tagging.inputs import Inputs
from workbench.tagging.tagmap import Known


def explain(
    decoder: Decoder,
    inputs: Inputs,
    index: int,
    against: str | None,
    known: Known | None,
    closed: bool,
) -> Explanation:
    tags, tokens = decoder.tags, inputs.sentences[0]
    if not 0 <= index < len(tokens):
        raise WorkbenchError(
            f"There is no token at index {index} in a sentence of {counted(len(tokens), 'token')}."
        )
    if against is not None and against not in tags.numbers:
        some = ", ".join(tags.names[:60]) + (", …" if len(tags.names) > 60 else "")
        raise WorkbenchError(f"The model has no tag {quoted(against)}. Choose one of {some}.")
    offsets = inputs.offsets()
    masks, scores = _masks(decoder, offsets, index, known, closed), decoder.scores(inputs)
    repeats = decoder.repeats(inputs, masks)
    best, (best_score,) = decoder.viterbi(scores, masks, offsets, repeats)
    if best_score == -np.inf:
        raise decoder.impossible(tokens)
    marginals = decoder.marginals(scores, masks, offsets, repeats)[index]
    ranked = np.argsort(-marginals, kind="stable").tolist()
    distribution = {tags.names[k]: float(marginals[k]) for k in ranked}
    names = _names(decoder, best)
    if against is None or against == names[index]:
        against = next((t for t, p in distribution.items() if t != names[index] and p > 0), None)
    if against is None:
        return Explanation(
            tokens[index], index, names[index], None, distribution, 0, (), names, names
        )
    masks[index] = tags.numbers[against]
    other, (other_score,) = decoder.viterbi(scores, masks, offsets, repeats)
    if other_score == -np.inf or distribution[against] == 0:
        raise WorkbenchError(
            f"{quoted(tokens[index])} can't be {against} here: no valid sequence has it, given "
            "its place in the sentence and the gold tags around it."
        )
    terms = [
        *joined(_observed(decoder, inputs, best, other)),
        *_transitions(decoder, index, best, other),
        *_normalisers(decoder, tokens, scores, best, other),
    ]
    return Explanation(
        tokens[index],
        index,
        names[index],
        against,
        distribution,
        float(best_score - other_score),
        tuple(sorted(terms, key=lambda term: -abs(term.value))),
        names,
        _names(decoder, other),
    )


def _masks(decoder: Decoder, offsets: Ints, index: int, known: Known | None, closed: bool) -> Ints:
    """What is known without the token's own tag."""
    if known is None or len(known) <= index or known[index] is None:
        return decoder.masks(offsets, None if known is None else [known], closed)
    masks = decoder.masks(offsets, [[*known[:index], None, *known[index + 1 :]]], closed)
    if decoder.tags.kind.continues(str(known[index])):  # The span before it hadn't ended.
        masks[index] = decoder.tags.free
    return masks


def _names(decoder: Decoder, path: Ints) -> tuple[str, ...]:
    return tuple(decoder.tags.names[k] for k in decoder.tags.group[path].tolist())


def _observed(decoder: Decoder, inputs: Inputs, best: Ints, other: Ints) -> Iterator[Term]:
    lattice = decoder.lattice
    changed = best != other
    if lattice.contexts > 1:
        changed[1:] |= changed[:-1].copy()
    indices = np.flatnonzero(changed).tolist()
    names = _names(decoder, best), _names(decoder, other)
    for i, observations in zip(indices, decoder.scorer.observations(inputs, indices), strict=True):
        for text, key, weights in observations:
            if weights.ndim == 2:
                before = (best[i - 1], other[i - 1]) if i else (lattice.tags, lattice.tags)
                after = dict.fromkeys(path[i - 1] if i else "the start" for path in names)
                pair = float(weights[before[0], best[i]]), float(weights[before[1], other[i]])
                text = f"{text}, after {' and not '.join(after)}"
            elif best[i] != other[i]:
                pair = float(weights[best[i]]), float(weights[other[i]])
            else:
                continue
            if any(pair):
                yield Term(text, *pair, i, key)


def joined(terms: Iterable[Term]) -> Iterable[Term]:
    """Terms that read the same as one, such as a rare word's lack of each of its classes."""
    same: dict[tuple[str, int], Term] = {}
    for term in terms:
        first = same.setdefault((term.feature, term.index), term)
        if first is not term:
            weights = first.weight + term.weight, first.against_weight + term.against_weight
            same[term.feature, term.index] = Term(term.feature, *weights, term.index, first.key)
    return same.values()


def _transitions(decoder: Decoder, index: int, best: Ints, other: Ints) -> Iterator[Term]:
    lattice, length = decoder.lattice, len(best)
    histories = lattice.histories(best), lattice.histories(other)
    following = np.append(best, lattice.tags), np.append(other, lattice.tags)
    names = _names(decoder, best), _names(decoder, other)
    for table in decoder.scorer.tables:
        order = round(np.log(len(table)) / np.log(lattice.tags + 1))
        rows = [history % len(table) for history in histories]
        for i in np.flatnonzero((rows[0] != rows[1]) | (following[0] != following[1])).tolist():
            pair = [float(table[rows[path][i], following[path][i]]) for path in (0, 1)]
            if any(pair):
                window = range(max(i - order, -1), i + 1)
                owner = index if index in window else min(i, length - 1)
                yield Term(_context(window, owner, *names), pair[0], pair[1], owner)


def _context(window: range, index: int, best: Sequence[str], other: Sequence[str]) -> str:
    """A run of tags in words, as seen from the token at `index`."""

    def run(path: Sequence[str], places: Sequence[int]) -> str:
        return " ".join(
            "(start)" if k < 0 else "(end)" if k == len(path) else path[k] for k in places
        )

    before, after = [k for k in window if k < index], [k for k in window if k > index]
    if run(best, before + after) != run(other, before + after):
        return f"tags run {run(best, window)}, not {run(other, window)}"
    clauses = []
    for places, side, edge in ((before, "previous", "starts"), (after, "next", "ends")):
        if places in ([-1], [len(best)]):
            clauses.append(f"tag {edge} the sentence")
        elif places:
            clauses.append(f"{side} {'tags are' if places[1:] else 'tag is'} {run(best, places)}")
    return " and ".join(clauses)


def _normalisers(
    decoder: Decoder, tokens: Sequence[str], scores: Floats, best: Ints, other: Ints
) -> Iterator[Term]:
    lattice = decoder.lattice
    if lattice.chain.local:
        ours, theirs = lattice.normalisers(scores, best), lattice.normalisers(scores, other)
        differing = lattice.histories(best)[:-1] != lattice.histories(other)[:-1]
        for i in np.flatnonzero(differing).tolist():
            text = f"the choices at {quoted(tokens[i])} must add up to 100%"
            yield Term(text, -float(ours[i]), -float(theirs[i]), i)
