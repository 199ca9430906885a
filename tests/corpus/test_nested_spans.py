import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.corpus import span_edits
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.scores import score
from workbench.corpus.spans import (
    CrossingSpans,
    Span,
    from_spans,
    levels,
    stacked,
    to_spans,
    well_formed,
)

LENGTH = 6
UNKNOWN, OUTSIDE = (None,) * LENGTH, ("O",) * LENGTH
ORG, LOC, PER = Span(0, 4, "ORG"), Span(2, 4, "LOC"), Span(5, 6, "PER")

any_span = st.builds(
    lambda ends, tag: Span(min(ends), max(ends) + 1, tag),
    st.tuples(*[st.integers(0, LENGTH - 1)] * 2),
    st.sampled_from("AB"),
)


@st.composite
def nestings(draw):
    spans = []
    for span in draw(st.lists(any_span, max_size=6, unique=True)):
        if not any(map(span.crosses, spans)):
            spans.append(span)
    return spans


@given(nestings(), st.sampled_from([UNKNOWN, OUTSIDE]))
def test_values_hold_exactly_their_spans(spans, rest):
    values = from_spans(spans, rest)
    assert sorted(to_spans(values)) == sorted(spans)
    assert well_formed(values) == stacked(levels(values)) == values
    assert all(value is None or SPANS.is_valid(value) for value in values)


@given(nestings(), any_span, st.sampled_from([UNKNOWN, OUTSIDE]), st.data())
def test_changing_one_span_leaves_the_others_or_is_refused(spans, new, rest, data):
    gold, old = from_spans(spans, rest), data.draw(st.sampled_from([None, *spans]))
    others = set(spans) - {old}
    assert set(to_spans(span_edits.changed(gold, UNKNOWN, old, None))) == others
    if any(map(new.crosses, others)):
        with pytest.raises(CrossingSpans):
            span_edits.changed(gold, UNKNOWN, old, new)
    else:
        after = span_edits.changed(gold, UNKNOWN, old, new)
        assert set(to_spans(after)) == others | {new}
        assert None in gold or None not in after


@given(nestings(), nestings())
def test_scores_and_disagreements_count_every_level(ours, theirs):
    gold, guess = from_spans(ours, OUTSIDE), from_spans(theirs, OUTSIDE)
    counts = score(SPANS, [(("w",) * LENGTH, gold, guess)]).overall
    assert (counts.right, counts.gold) == (len({*ours} & {*theirs}), len(ours))
    for part in SPANS.differences(gold, guess):
        gold = SPANS.with_values(gold, part.start, guess[part.start : part.stop])
    assert set(to_spans(gold)) == set(theirs)
    assert not SPANS.differences(guess, from_spans(theirs[::-1], OUTSIDE))


def test_the_inside_of_a_span_is_known_once_the_sentence_is_finished():
    assert levels(from_spans([ORG, LOC], UNKNOWN))[1] == (None, None, "B-LOC", "I-LOC", None, None)
    assert levels(from_spans([ORG, LOC], OUTSIDE))[1] == ("O", "O", "B-LOC", "I-LOC", "O", "O")


def test_a_span_suggested_inside_a_gold_one_can_be_accepted_or_turned_down_for_good():
    gold, proposed = from_spans([ORG], UNKNOWN), from_spans([ORG, LOC, PER], OUTSIDE)
    suggested = SPANS.suggestions(gold, proposed)
    assert [value is not None for value in suggested] == [False] * 2 + [True] * 4
    assert to_spans(SPANS.accepted(gold, suggested, 2, 3)) == [ORG, LOC]
    refused = SPANS.cleared(gold, suggested, 2, 3)
    assert to_spans(refused) == [ORG]
    assert SPANS.suggestions(refused, proposed)[:4] == (None,) * 4
    assert SPANS.finished(refused, UNKNOWN) == from_spans([ORG], OUTSIDE)


def test_clearing_a_token_removes_only_the_innermost_span_that_it_is_in():
    gold = from_spans([ORG, LOC], OUTSIDE)
    assert to_spans(SPANS.cleared(gold, UNKNOWN, 3, 4)) == [ORG]
    assert to_spans(SPANS.cleared(gold, UNKNOWN, 0, 1)) == [LOC]


def test_nesting_past_the_limit_is_refused():
    with pytest.raises(WorkbenchError, match="at most 8 deep"):
        from_spans([Span(0, 1, str(n)) for n in range(9)], UNKNOWN)
