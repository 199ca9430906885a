from types import SimpleNamespace

from PySide6.QtGui import QTextLayout

from workbench.corpus.explanations import Explanation
from workbench.corpus.kinds import SPANS, TAGS
from workbench.gui.inspector.wording import isolated, knock_on, odds, path_note, percent
from workbench.gui.kinds import VIEWS


def explanation(tag, distribution, margin=0.0):
    return Explanation("w", 0, tag, "B", distribution, margin, (), (tag,), ("B",))


def test_a_line_says_when_the_best_sequence_lacks_the_most_probable_tag():
    shares = {"B": 0.6, "A": 0.4}
    assert "has A here, though B is more" in path_note(TAGS, explanation("A", shares))
    assert path_note(TAGS, explanation("B", shares)) == ""


def test_on_a_span_layer_the_start_and_the_rest_of_a_span_count_together():
    shares = {"O": 0.4, "B-X": 0.3, "I-X": 0.3}
    assert path_note(SPANS, explanation("B-X", shares)) == ""
    assert "has outside here, though X" in path_note(SPANS, explanation("O", shares))


def test_rounding_never_claims_certainty():
    assert [percent(p) for p in (0, 0.001, 0.5, 0.999, 1)] == ["0%", "<1%", "50%", ">99%", "100%"]


def test_the_margin_is_given_as_odds():
    assert "2.7 times" in odds(TAGS, explanation("A", {}, 1))
    assert "over a million" in odds(TAGS, explanation("A", {}, 5000))


def test_right_to_left_words_keep_their_places_in_an_english_phrase():
    text = isolated('at "كتب": "بيت" follows')
    layout = QTextLayout(text)
    layout.beginLayout()
    line = layout.createLine()
    line.setLineWidth(1000)
    layout.endLayout()
    first, second = (line.cursorToX(text.index(word) + 1)[0] for word in ("كتب", "بيت"))
    assert first < second


def test_a_neighbour_that_would_change_is_said_to_start_or_go_on_with_a_span():
    explanation = SimpleNamespace(
        index=0, against="O", best=("B-ORG", "I-ORG"), alternative=("O", "B-ORG")
    )
    assert knock_on(SPANS, ("Derby", "Centre"), explanation) == (
        'outside would also change "Centre" to a separate ORG.'
    )


def test_a_run_of_span_tags_has_arrows_between_them():
    assert VIEWS[SPANS].transition_text("tags run I-PER O, not B-ORG I-ORG") == (
        "tags run rest of PER → outside, not ORG → rest of ORG"
    )
