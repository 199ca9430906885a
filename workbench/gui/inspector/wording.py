"""An explanation's parts in plain words."""

import math
import re
from decimal import Decimal

from workbench.actions.modelling.explain import by_label
from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.kinds import LayerKind
from workbench.corpus.sentences import NO_TAG, Tokens
from workbench.corpus.wording import quoted
from workbench.gui.kinds import VIEWS

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufefc\U00010800-\U0001efff]")
_QUOTED = re.compile(r'"(.+?)"(?=$|[\s,.:;)])')
_MOST_NEIGHBOURS = 4
NEGLIGIBLE = 0.005
"""Less than this rounds to 0% or to 0.00."""

_SHAPES = {
    "x": "is all lower case",
    "Xx": "is capitalised",
    "X": "is all capitals",
    "d": "is all digits",
    "a": "is in letters that have no case",
}


def isolated(text: str) -> str:
    """With right-to-left words in quotes kept from reordering the English around them."""
    return _QUOTED.sub('"\u2068\\1\u2069"', text) if _RIGHT_TO_LEFT.search(text) else text


def spoken(kind: LayerKind, tag: str) -> str:
    """One of a model's tags, with no `B-` or `I-`."""
    return VIEWS[kind].value_name(tag)


def spoken_label(kind: LayerKind, name: str) -> str:
    return kind.spoken_label(name)


def percent(probability: float) -> str:
    """Rounding never makes a tag look certain or impossible."""
    if 0 < probability < NEGLIGIBLE:
        return "<1%"
    return ">99%" if 1 - NEGLIGIBLE <= probability < 1 else f"{probability:.0%}"


def signed(value: float) -> str:
    return f"{value:+.2f}".replace("-", "−") if abs(value) >= NEGLIGIBLE else "0.00"


def term_text(kind: LayerKind, term: Term, tokens: Tokens, index: int) -> str:
    """A feature of a neighbour says whose it is."""
    feature = with_shapes_named(term.feature)
    if term.key is None and '"' not in feature:
        feature = VIEWS[kind].transition_text(feature)
    if term.index == index or not 0 <= term.index < len(tokens):
        return isolated(feature)
    return isolated(f"at {quoted(tokens[term.index], 16)}: {feature}")


def odds(kind: LayerKind, explanation: Explanation) -> str:
    """What the margin means."""
    ratio = math.exp(min(explanation.margin, 20))
    times = f"{ratio:.1f}" if ratio < 10 else f"{float(f'{ratio:.2g}'):,.0f}"
    likelier = f"is {'over a million' if ratio > 1e6 else times} times as likely as"
    tag, against = spoken(kind, explanation.tag), spoken(kind, explanation.against or "")
    if VIEWS[kind].free_text:  # Each word's text is chosen by itself.
        tag, against = (
            "something that the model can't guess" if value == NO_TAG else name
            for value, name in ((explanation.tag, tag), (explanation.against, against))
        )
        return _stopped(f"{tag[0].upper()}{tag[1:]} {likelier} {against}")
    return _stopped(f"The sentence's best tagging with {tag} {likelier} its best with {against}")


def refusal(kind: LayerKind, explanation: Explanation, tag: str | None) -> str:
    """Why the explanation isn't against the tag that the user asked about, or nothing."""
    if tag == explanation.tag:
        return f"The model's own choice here is {spoken(kind, tag)}."
    return f"Not possible here: {spoken(kind, tag)}." if tag else ""


def sentence_probability(log_words: float, log_joint: float) -> str:
    """An HMM's P(words) and P(words, best tags), which may be too small for a float."""
    words, joint = (f"{Decimal(log).exp():.3g}".replace("-", "−") for log in (log_words, log_joint))
    return f"The sentence has probability {words}, and with its best tags {joint}."


def knock_on(kind: LayerKind, tokens: Tokens, explanation: Explanation) -> str:
    """The other tokens whose tags would change with the other tag, or nothing."""
    pairs = enumerate(zip(explanation.best, explanation.alternative, strict=False))
    changed = [(n, old, new) for n, (old, new) in pairs if old != new and n != explanation.index]
    if not changed or explanation.against is None:
        return ""
    parts = [
        f"{quoted(tokens[n], 20)} {VIEWS[kind].change_text(old, new)}"
        for n, old, new in changed[:_MOST_NEIGHBOURS]
    ]
    if len(changed) > _MOST_NEIGHBOURS:
        parts.append(f"and {len(changed) - _MOST_NEIGHBOURS:,} more")
    return isolated(
        _stopped(f"{spoken(kind, explanation.against)} would also change {', '.join(parts)}")
    )


def path_note(kind: LayerKind, explanation: Explanation) -> str:
    """Why the best sequence doesn't have the token's most probable tag, or nothing if it does."""
    shares = by_label(kind, explanation.distribution)
    likeliest, chosen = next(iter(shares)), kind.label(explanation.tag)
    if shares[likeliest] <= shares.get(chosen, 0):
        return ""
    likeliest, chosen = kind.spoken_label(likeliest), kind.spoken_label(chosen)
    return (
        f"The sentence's best tagging has {chosen} here, though {likeliest} is more probable: its "
        "share is spread over several taggings that are each less likely."
    )


def _stopped(sentence: str) -> str:
    return sentence if sentence.endswith(".") else f"{sentence}."


def with_shapes_named(feature: str) -> str:
    """With the commonest word shapes in words. Scripts rely on their codes in the model's own."""
    for shape, words in _SHAPES.items():
        feature = feature.replace(f'has the shape "{shape}"', words)
    return feature
