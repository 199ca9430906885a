"""The two sides of a dispute can be told apart, however little room they have."""

import pytest
from PySide6.QtGui import QFont, QFontMetricsF

from workbench.actions.review.disputes import Dispute
from workbench.corpus.kinds import FEATURES, SPANS, TAGS
from workbench.corpus.spans import Span, from_spans
from workbench.gui.kinds import VIEWS
from workbench.gui.review.wording import differing, main_labels, shortened, worded

WORDS = ("at", "Bank", "of", "Spain")
BANK = Span(0, 3, "ORG")


def dispute(gold, proposed):
    return Dispute(1, 1, WORDS, *(from_spans(spans, ["O"] * 3) for spans in (gold, proposed)))


def test_a_dispute_inside_a_shared_span_is_about_the_inner_words_alone():
    inner = dispute([BANK, Span(2, 3, "LOC")], [BANK, Span(2, 3, "PER")])
    assert differing(SPANS, inner) == range(3, 4)
    assert worded(SPANS, inner) == main_labels(SPANS, inner) == ("LOC", "PER")
    assert worded(SPANS, dispute([BANK], [BANK, Span(2, 3, "ORG")])) == ("no ORG", "ORG")


def test_spans_of_one_type_are_told_apart_by_their_words_or_their_length():
    ends = dispute([BANK], [Span(0, 1, "ORG")])
    assert worded(SPANS, ends) == ("ORG", 'ORG "Bank"')
    assert VIEWS[SPANS].disputed(ends.gold, ends.proposed) == "longer ORG"
    assert VIEWS[SPANS].disputed(ends.proposed, ends.gold) == "shorter ORG"


@pytest.mark.parametrize(
    ("kind", "sides", "parts"),
    [
        (FEATURES, ("Subcat=Intr, Voice=Mid", "Subcat=Tran, Voice=Act"), ("Intr Mid", "Tran Act")),
        (FEATURES, ("Number=Sing, no Poss", "Number=Plur, Poss=Yes"), ("Sing", "Plur Poss")),
        (FEATURES, ("Case=Gen, Number=Sing", "no Case, no Number"), ("Gen Sing", "none of")),
        (TAGS, ("Adverse event, of the left eye", "Adverse event, of the skin"), ("left", "skin")),
        (TAGS, ("n" * 30 + "Sg" + "n" * 28, "n" * 30 + "Pl" + "n" * 28), ("Sg", "Pl")),
        (TAGS, ("NOUN", "VERB"), ("NOUN", "VERB")),
    ],
)
def test_a_narrow_column_keeps_what_differs(kind, sides, parts):
    metrics = QFontMetricsF(QFont())
    width = metrics.horizontalAdvance("n" * 12)
    for (side, other), part in zip((sides, sides[::-1]), parts, strict=True):
        short = shortened(kind, side, other, metrics, width)
        assert part in short
        assert metrics.horizontalAdvance(short) <= width
