"""Text in many scripts is drawn, ordered and selected as it should be."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QImage, QPainter

from tests.gui.small_project import make_project, plain_sentences
from tests.gui.user import count_pixels
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.records import Annotated, Tag
from workbench.gui.interlinear.layout import Analysis, Sheet, lay_out
from workbench.gui.interlinear.look import Look
from workbench.gui.kinds import VIEWS
from workbench.gui.theme import colours
from workbench.gui.widgets.chips import paint_chip

TEXT = """\
ذهب الولد إلى New York أمس .
我们 喜欢 唱歌 。
Tie\u0302\u0301ng Việt 👩‍👩‍👧 🇻🇳 e\u0301\u0323
<s> &amp; <b>bold</b> </s>"""


@pytest.fixture
def project(tmp_path):
    with make_project(tmp_path / "scripts.workbench", {"Scripts": plain_sentences(TEXT)}) as made:
        yield made


def test_arabic_runs_right_to_left_and_the_arrows_follow_the_screen(user):
    canvas = user.page.canvas
    visited, lefts = [], []
    for _ in range(7):
        visited.append(canvas.token)
        lefts.append(canvas.area_of(0, canvas.token).left())
        user.press("Left")
    assert visited == [0, 1, 2, 4, 3, 5, 6]
    assert lefts == sorted(lefts, reverse=True)
    assert canvas.row == 1


def test_tagging_advances_in_reading_order(user):
    user.type("verb\nnoun\nadp\n")
    assert user.page.canvas.token == 3


def test_every_token_is_drawn_in_its_own_cell_and_a_click_picks_it(user):
    canvas = user.page.canvas
    for row, line in enumerate(TEXT.splitlines()):
        for index, token in enumerate(line.split()):
            cell = canvas.area_of(row, index)
            word = cell.adjusted(2, 2, -2, -canvas.look.chip_height)
            user.click(canvas.viewport(), word.center())
            assert canvas.accessibleDescription() == f"{token}: not tagged"
            assert canvas.look.words.fit(token)[0] == token
            blank = count_pixels(canvas.viewport(), colours().current, word)
            assert blank < word.width() * word.height()


def test_gold_and_suggestions_differ_in_shape(qapp):
    def inked(name, confidence):
        image = QImage(60, 22, QImage.Format.Format_ARGB32)
        image.fill(0)
        with QPainter(image) as painter:
            paint_chip(painter, QRectF(0, 0, 60, 22), name, "#0072b2", confidence)
        return sum(image.pixelColor(x, y).alpha() > 0 for x in range(60) for y in range(22))

    assert inked("X", None) > 2 * inked("X", 0.99) > 4 * inked(None, None) > 0
    assert inked("X", 0.99) > inked("X", 0.81)


words = st.sampled_from(["a", ".", "،", "كلمة", "שלום", "12", "long" * 9, "漢字", " "])


@given(st.lists(words, min_size=1, max_size=40), st.integers(100, 1200), st.booleans())
def test_cells_never_overlap(qapp, tokens, width, spans):
    unknown = (None,) * len(tokens)
    sentence = Annotated(1, tuple(tokens), unknown, unknown, (0.0,) * len(tokens))
    look = Look(QFont(), 1)
    sheet = Sheet(look, [VIEWS[SPANS if spans else TAGS].painter(look, "", [Tag("NOUN")])])
    layout = lay_out(Analysis((sentence,)), "", sheet, width)
    assert sorted(index for line in layout.lines for index in line) == list(range(len(tokens)))
    cells = [layout.column(index) for index in range(len(tokens))]
    assert not any(one.intersects(other) for at, one in enumerate(cells) for other in cells[:at])
    for line in layout.lines:
        assert len(line) == 1 or all(0 <= cells[i].left() < cells[i].right() <= width for i in line)


@pytest.mark.parametrize("spans", [False, True])
def test_wide_words_stand_apart_and_those_with_spaces_in_them_further(qapp, spans):
    look = Look(QFont(), 1)
    sheet = Sheet(look, [VIEWS[SPANS if spans else TAGS].painter(look, "", [Tag("N")])])

    def between(*tokens):
        layout = lay_out(
            Analysis((Annotated(1, tokens, (None,) * 2, (None,) * 2, (0.0,) * 2),)), "", sheet, 900
        )
        first, second = (layout.column(index).center().x() for index in (0, 1))
        return second - first - sum(look.words.fit(token)[1] for token in tokens) / 2

    space = look.words.fit("a b")[1] - look.words.fit("ab")[1]
    assert between("through", "thickets") >= 9  # The cursor's frame takes 5.
    assert between("học sinh", "thành phố") > 3 * space
