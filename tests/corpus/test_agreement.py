from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import cohen_kappa_score

from workbench.corpus.agreement import kappa
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.spans import overwrite, well_formed

TOKEN, SPAN = TAGS, SPANS
BIO = st.sampled_from(["O", "B-X", "I-X", "B-Y", "I-Y"])


@given(st.lists(st.tuples(st.sampled_from("ABC"), st.sampled_from("ABD")), max_size=30))
def test_kappa_equals_scikit_learns(pairs):
    pairs += [("A", "A"), ("B", "B")]
    expected = cohen_kappa_score(*zip(*pairs, strict=True))
    assert kappa(Counter(pairs)) == pytest.approx(expected)


def test_kappa_is_undefined_with_one_tag_or_none():
    assert kappa({("A", "A"): 5}) is None
    assert kappa({}) is None


def test_unknown_tokens_never_differ():
    assert TOKEN.differences(("A", None, "B", "C"), ("B", "A", None, "C")) == [range(1)]


def test_overlapping_spans_make_one_difference_and_neighbours_two():
    ours = ("B-X", "I-X", "O", "O", "B-X", "B-X", "B-Y")
    theirs = ("O", "B-X", "I-X", "O", "B-Y", "O", "B-Y")
    assert SPAN.differences(ours, theirs) == [range(3), range(4, 5), range(5, 6)]


@given(st.lists(st.tuples(BIO, BIO), min_size=1, max_size=12))
def test_taking_every_difference_gives_their_spans(pairs):
    ours, theirs = map(well_formed, zip(*pairs, strict=True))
    for part in SPAN.differences(ours, theirs):
        ours = overwrite(ours, part.start, theirs[part.start : part.stop])
    assert ours == theirs


def test_a_stretch_reads_as_its_types():
    assert SPAN.describe(("B-X", "I-X", "B-Y")) == "X + Y"
    assert SPAN.describe(("O", "O")) == "O"
    assert TOKEN.describe(("B-X",)) == "B-X"
