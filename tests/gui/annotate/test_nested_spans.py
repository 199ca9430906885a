"""Spans inside spans, and spans that would cross."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.checks import cells
from tests.gui.user import wait_until
from tests.tagging.nesting.samples import banks
from workbench.corpus.kinds import SPANS
from workbench.corpus.records import Place
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.spans import to_spans
from workbench.store.opening import create_project

NEW = ("the", "Bank", "of", "Riga", "shut", "early")
ORG, LOC = (1, 4, "ORG"), (3, 4, "LOC")


@pytest.fixture(scope="module")
def small_file(tmp_path_factory):
    """Sentences 1 and 2 have no gold."""
    with create_project(tmp_path_factory.mktemp("banks") / "banks.workbench", "a window") as made:
        with made.edit("Fill") as edit:
            made.tagsets.add_layer(edit, "names", SPANS)
            document = made.text.add_document(edit, Document("Banks"))
            gold = [
                Sentence(tokens, {"names": tags}) for tokens, tags in zip(*banks(), strict=True)
            ]
            made.text.append(edit, [(document, each) for each in [Sentence(NEW)] * 2 + gold])
        return made.path


def spans(user, layer=0):
    workspace = user.workspace
    (sentence,) = workspace.project.views.annotated(workspace.layers[layer], [1])
    return [(span.start, span.end, span.tag) for span in to_spans(sentence.gold)]


def mark(user, start, end, tag):
    user.press("Home", *["Right"] * start, *["Shift+Right"] * (end - start), "Shift+Left")
    user.type(f"{tag}\n")


@pytest.fixture
def marked(user):
    """With the cursor on "Riga"."""
    mark(user, *ORG)
    mark(user, *LOC)
    user.press("Left")
    return user


def band(canvas, token, level):
    layout = canvas.layout_of(0)
    return layout.sheet.tiers[0].bands(layout, 0, token)[level][0].toRect()


def test_a_span_inside_another_leaves_it_and_is_stacked_under_it(marked, canvas):
    assert spans(marked) == [ORG, LOC]
    outer, inner = band(canvas, 3, 0), band(canvas, 3, 1)
    assert outer.bottom() < inner.top() < inner.bottom() < canvas.layout_of(0).height
    assert outer.left() < inner.left()


def test_keys_pick_retype_resize_and_remove_either(marked, canvas):
    user = marked
    user.press("Alt+Down")
    assert canvas.accessibleDescription() == "Riga: ORG › LOC (gold)\nLOC: Riga"
    user.press("Alt+Shift+Left")
    assert spans(user) == [ORG, (2, 4, "LOC")]
    user.press("Left")
    user.type("work\n")
    assert spans(user) == [ORG, (2, 4, "WORK")]
    user.press("Left", "Alt+Right")
    assert spans(user) == [(1, 5, "ORG"), (2, 4, "WORK")]
    user.press("Del")
    assert spans(user) == [(2, 4, "WORK")]
    user.press("Ctrl+Z", "Home", "Right", "Right", "Alt+Down", "Del")
    assert spans(user) == [(1, 5, "ORG")]


def test_the_mouse_picks_a_band_and_drags_its_ends(marked, canvas):
    user, view, left = marked, canvas.viewport(), Qt.MouseButton.LeftButton
    user.click(view, band(canvas, 3, 1).center())
    user.type("work\n")
    assert spans(user) == [ORG, (3, 4, "WORK")]
    for edge, to, expected in (("right", 5, (1, 6, "ORG")), ("left", 2, (2, 6, "ORG"))):
        area = band(canvas, 3, 0)
        grip = QPoint(getattr(area, edge)(), area.center().y())
        QTest.mousePress(view, left, pos=grip)
        QTest.mouseMove(view, canvas.area_of(0, to).center())
        QTest.mouseRelease(view, left, pos=canvas.area_of(0, to).center())
        assert (spans(user), user.picker) == ([expected, (3, 4, "WORK")], None)
    user.click(view, band(canvas, 3, 1).center())
    user.press("Del")
    assert spans(user) == [(2, 6, "ORG")]


def test_two_spans_can_share_their_ends(user):
    mark(user, *LOC)
    user.press("Left", "+")
    user.type("org\n")
    assert spans(user) == [LOC, (3, 4, "ORG")]
    mark(user, 3, 4, "WORK")
    assert user.notice == 'Changed LOC "Riga" to WORK.'
    user.press("Ctrl+.")
    assert {tag for _, _, tag in spans(user)} == {"WORK", "ORG", "LOC"}


def test_a_crossing_span_is_offered_a_second_layer_which_is_then_used_again(marked, canvas):
    user = marked
    user.press("Alt+Down", "Alt+Right")
    assert spans(user) == [ORG, LOC]
    mark(user, 2, 5, "WORK")
    assert user.notice.startswith('WORK "of Riga shut" would cross ORG "Bank of Riga".')
    user.click_button("Mark it on a second layer")
    assert [tier.name for tier in canvas.tiers] == ["names", "names (overlapping)"]
    assert (spans(user), spans(user, 1)) == ([ORG, LOC], [(2, 5, "WORK")])
    assert canvas.picked.tag == "WORK"
    user.press("Ctrl+L")
    mark(user, 0, 2, "LOC")
    user.press("Ctrl+.")
    assert spans(user, 1) == [(0, 2, "LOC"), (2, 5, "WORK")]


def test_tag_text_nests_and_offers_a_second_layer_too(user):
    user.press("Ctrl+2")
    user.type("the Bank of Riga shut early")
    wait_until(lambda: len(user.page.rows) and not user.page.reading)
    user.press("Tab")
    for span in (ORG, LOC, (2, 5, "WORK")):
        mark(user, *span)
    user.press("Ctrl+.")
    (sentence,) = user.page.draft.sentences()
    assert [len(to_spans(tags)) for tags in sentence.tags.values()] == [2, 1]


def test_the_inspector_explains_each_level_and_the_inside_of_the_last(trained, canvas):
    user, inspector = trained, trained.page.editor.inspector
    levels = inspector.choices.levels

    def explained():
        wait_until(lambda: inspector.answer and inspector.answer.question.level == canvas.level)
        return inspector.answer.explanation.tag

    user.workspace.navigation.go_to(Place(1, 3))
    assert explained() == "I-ORG"
    assert [row.text for row in levels.rows] == ["ORG", "LOC", "inside it"]
    user.press("Alt+Down")
    assert explained() == "B-LOC"
    assert inspector.why.within.text() == 'Inside ORG "Bank of Riga":'
    user.click(levels, levels.rows[2].area.center().toPoint())
    assert explained() == "O"
    user.press("Alt+Up", "Del")
    assert spans(user) == [ORG]
    assert [span.tag for span in to_spans(canvas.sentence.shown)] == ["ORG"]


def test_the_finish_button_makes_the_rest_outside(marked, canvas, gold):
    marked.click(canvas.viewport(), canvas.layout_of(0).finish.center().toPoint())
    assert (spans(marked), canvas.row) == ([ORG, LOC], 1)
    assert "_" not in gold(1)


def test_review_draws_a_wrong_inner_span_and_the_proposal_inside_their_outer_one(user):
    user.workspace.navigation.go_to(Place(3, 3))
    user.press("Alt+Down")
    user.type("work\n")
    detail = user.turn_to("Review").panel.detail
    user.click_button("Find suspects")
    user.wait()
    for side, inner in ((detail.gold, "WORK"), (detail.proposals[0], "LOC")):
        layout = side.layout_of(0)
        assert [span.tag for span in to_spans(layout.sentence.gold)] == ["ORG", inner]
        assert len(layout.sheet.tiers[0].bands(layout, 0, 3)) == 2
    assert cells(user.page.panel.list)[0][2:4] == ["WORK", "LOC"]


def test_a_tag_typed_on_one_word_of_a_span_says_what_it_changed_and_can_go_inside(user):
    mark(user, *ORG)
    user.press("Home", "Right", "Right", "Right")
    user.type("loc\n")
    assert (spans(user), user.notice) == ([(1, 4, "LOC")], 'Changed ORG "Bank of Riga" to LOC.')
    user.click_button('Mark only "Riga", inside it')
    assert spans(user) == [ORG, LOC]
