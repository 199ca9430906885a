"""Columns and tiers, measured without a window."""

from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QFont

from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.records import Annotated
from workbench.gui.interlinear.layout import Analysis, Sheet, lay_out
from workbench.gui.interlinear.look import Look
from workbench.gui.kinds import VIEWS
from workbench.gui.kinds.features import short_form

LONG = "Aspect=Imp|Mood=Ind|Number=Sing|Person=3|Polarity=Pos|Tense=Pres|VerbForm=Fin|Voice=Act"
VALUES = {
    TAGS: [None, "X", "A-VERY-LONG-TAG"],
    FEATURES: [None, "_", "Number=Plur", LONG],
    TEXT: [None, "a", "1PL.EXCL-walk-PST", "كلمة"],
    SPANS: [None, "O", "B-ORGANISATION"],
}
words = st.sampled_from(["a", ".", "كلمة", "שלום", "long" * 4])


def laid_out(tokens, values, width, multiwords=()):
    look, unknown = Look(QFont(), 1), (None,) * len(tokens)
    sheet = Sheet(look, [VIEWS[kind].painter(look, kind.name, ()) for kind in values])
    tiers = [
        Annotated(1, tuple(tokens), tuple(gold), unknown, (0.0,) * len(tokens))
        for gold in values.values()
    ]
    return lay_out(Analysis(tuple(tiers), multiwords), "", sheet, width)


@given(st.lists(words, min_size=1, max_size=12), st.integers(200, 1200), st.data())
def test_cells_stand_under_their_word_and_a_point_finds_its_own(qapp, tokens, width, data):
    kinds = data.draw(st.permutations(list(VALUES)))
    values = {kind: [data.draw(st.sampled_from(VALUES[kind])) for _ in tokens] for kind in kinds}
    layout = laid_out(tokens, values, width)
    for index in range(len(tokens)):
        above = layout.word(index)
        for tier, kind in enumerate(kinds):
            cell, value = layout.cell(tier, index), values[kind][index]
            assert (cell.left(), cell.width()) == (above.left(), above.width())
            assert above.bottom() <= cell.top() < cell.bottom() < layout.height
            x, y = cell.center().toTuple()
            assert (layout.nearest(layout.line_at(y), x), layout.tier_at(y)) == (index, tier)
            if value and not kind.values_are_tags:
                lines = layout.sheet.tiers[tier].lines(value)
                assert max(needed for _, needed in lines) < cell.width()
            above = cell


def test_a_multiword_token_isnt_broken_across_lines(qapp):
    tokens = ["sale", "ahora", "mismo", "de", "el", "banco"]
    for width in range(220, 420, 7):
        layout = laid_out(tokens, {TAGS: [None] * 6}, width, [(3, 5, "del")])
        assert layout.line_of[3] == layout.line_of[4]


def test_a_bundle_is_shown_by_its_values_unless_they_say_nothing_alone():
    bundle = "Number=Plur|Number[psor]=Sing|Poss=Yes"
    assert short_form(bundle) == ["Plur", "Sing[psor]", "Poss"]
    assert short_form("_") == ["∅"]
