"""Sentences with nested spans, written as brackets."""

from itertools import product

from workbench.corpus.spans import OUTSIDE, Span, from_spans


def bracketed(text):
    """The tokens and values of a finished sentence such as `[ORG Bank of [LOC Peru ] ] shut`."""
    tokens, spans, around = [], [], []
    for word in text.split():
        if word.startswith("["):
            around.append((len(spans), len(tokens), word[1:]))
            spans.append(None)
        elif word == "]":
            place, start, tag = around.pop()
            spans[place] = Span(start, len(tokens), tag)
        else:
            tokens.append(word)
    return tuple(tokens), from_spans(spans, [OUTSIDE] * len(tokens))


PLACES = ("Peru", "Oslo", "Mali", "Riga", "Laos", "Bern")
_PATTERNS = (
    "the [ORG Bank of [LOC {} ] ] shut early",
    "we flew to [LOC {} ] today",
    "then [ORG [LOC {} ] ] won the match",
    "she joined [ORG Acme Tools ] in [LOC {} ]",
    "he reads the [WORK Annals from [ORG Bank of [LOC {} ] ] ] often",
)


def banks():
    """Sentences and their values, with three levels and with spans that share their ends."""
    pairs = [bracketed(pattern.format(place)) for pattern, place in product(_PATTERNS, PLACES)]
    return tuple(map(list, zip(*pairs, strict=True)))
