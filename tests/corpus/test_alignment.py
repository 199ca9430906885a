import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from workbench.corpus.alignment import align
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.progress import Progress


def aligned(ours, theirs, kind=TAGS):
    tagged = [tuple(zip(*(w.rsplit("/", 1) for w in s.split()), strict=True)) for s in theirs]
    return align(kind, [tuple(s.split()) for s in ours], tagged, Progress())


def test_the_same_text_needs_no_note():
    result = aligned(["a b", "c"], ["a/A b/B", "c/C"])
    assert result.tags == [("A", "B"), ("C",)]
    assert result.notes("ours", "theirs") == []


def test_missing_and_reordered_sentences_are_matched_and_reported():
    result = aligned(["a b", "the cat sat", "c", "d"], ["d/D", "a/A b/B", "the/X end/X", "c/C"])
    assert result.tags == [("A", "B"), None, ("C",), ("D",)]
    assert result.notes("ours", "theirs") == [
        "Left out 1 sentence that only ours has.",
        "Left out 1 sentence that only theirs has.",
        "The sentences are in another order, and were matched by their text.",
    ]


def test_a_repeated_sentence_goes_with_the_copy_in_the_same_place():
    result = aligned(["a", "yes", "b", "yes", "c"], ["b/B", "yes/SECOND", "c/C"])
    assert result.tags == [None, None, ("B",), ("SECOND",), ("C",)]
    assert not result.reordered


def test_only_the_tokens_that_are_cut_differently_are_left_out():
    result = aligned(["I do n't know"], ["I/P don't/X know/V"])
    assert result.tags == [("P", None, None, "V")]
    assert result.notes("", "") == ["1 sentence is split or spelt differently: left out 2 tokens."]


def test_sentences_that_were_joined_or_split_are_followed():
    result = aligned(["a", "b c", "d", "e f", "g"], ["a/A", "b/B c/C d/D e/E", "f/F", "g/G"])
    assert result.tags == [("A",), ("B", "C"), ("D",), ("E", "F"), ("G",)]
    assert (result.only_theirs, result.retokenised, result.lost_tokens) == (0, 3, 0)


def test_a_corrected_spelling_costs_one_token():
    assert aligned(["we saw teh dog"], ["we/P saw/V the/D dog/N"]).tags == [("P", "V", None, "N")]


def test_a_long_text_with_other_sentence_breaks_and_one_changed_word_is_followed_to_its_end():
    words = [f"w{n}" for n in range(3_000)]
    ours = [" ".join(words[n : n + 10]) for n in range(0, 3_000, 10)]
    theirs = [" ".join(f"{w}/{w}" for w in words[n : n + 15]) for n in range(0, 3_000, 15)]
    theirs[0] = theirs[0].replace("w1/", "other/")
    result = aligned(ours, theirs)
    assert [tag for tags in result.tags for tag in tags] == ["w0", None, *words[2:]]


def test_composed_and_decomposed_letters_are_the_same():
    result = aligned(["Việt"], [unicodedata.normalize("NFD", "Việt/N")])
    assert (result.tags, result.retokenised) == ([("N",)], 0)


def test_a_span_carries_over_if_its_ends_are_ends_of_our_tokens():
    theirs = ["Jean-Luc/B-PER isn't/O York/B-LOC -based/O"]
    result = aligned(["Jean - Luc is n't York-based"], theirs, SPANS)
    assert result.tags == [("B-PER", "I-PER", "I-PER", "O", "O", None)]


@given(st.permutations(range(8)), st.integers(0, 8))
def test_any_order_and_any_share_of_the_sentences_is_matched(order, kept):
    result = aligned([f"s{n} x" for n in range(8)], [f"s{n}/{n} x/X" for n in order[:kept]])
    assert result.tags == [(str(n), "X") if n in order[:kept] else None for n in range(8)]
