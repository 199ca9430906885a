"""What is painted ahead, or repainted in part, looks just as it would if painted afresh."""

import random

import numpy as np
import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QFont

from tests.gui import spanish
from tests.gui.user import flush, wait_until
from workbench.corpus.sentences import Document, Sentence
from workbench.gui.inspector.prepared_rows import PreparedRows
from workbench.gui.interlinear import painting
from workbench.gui.interlinear.picture import SentencePicture
from workbench.gui.theme import Theme, apply_theme

LONG = "Ana mira las mesas y los perros miran la mesa del gato que canta en la casa ,"
TEXT = [
    LONG,
    "ذهب الولد إلى New York أمس و ذهبت البنت إلى المدرسة الكبيرة في الصباح الباكر مع أبيها .",
    "la cocina canta .",
    f"{LONG} Ẫ\u0301\u0302 ﬃ ḟj {LONG} {LONG}",
    "Ana sale .",
]
KEYS = [
    *["Space"] * 4,
    *["Right", "Left", "Down", "Up", "End", "Shift+Right", "Alt+Down", "Ctrl+Shift+Down"],
    *["Return", "Shift+Space", "Shift+Return", "Del", "Ctrl+Z", "Ctrl+Up", "PgDown"],
]


@pytest.fixture(scope="module")
def small_file(tmp_path_factory):
    with spanish.make_project(tmp_path_factory.mktemp("long") / "long.workbench") as made:
        with made.edit("Fill") as edit:
            document = made.text.add_document(edit, Document("Largas"))
            made.text.append(edit, [(document, Sentence(tuple(t.split()))) for t in 3 * TEXT])
        return made.path


def rest(user):
    editor = user.page.editor
    flush()
    wait_until(lambda: not (editor.canvas.ahead.running or editor.inspector.ahead.running))


def differences(one, other):
    """The corners of the rectangle around the pixels that differ."""
    a, b = (np.frombuffer(each.constBits(), np.uint32) for each in (one, other))
    found = np.argwhere((a != b).reshape(one.height(), one.width()))
    return (found.min(0)[::-1].tolist(), found.max(0)[::-1].tolist()) if len(found) else None


def assert_as_if_fresh(user, step=""):
    editor = user.page.editor

    def whole(row, layout, marks, area):
        area = QRect(0, 0, area.width(), layout.height)
        return SentencePicture(editor.canvas._painter).of(
            layout, marks, area, editor.devicePixelRatioF()
        )

    kept = editor.grab().toImage()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(editor.canvas, "_picture", whole)
        patch.setattr(PreparedRows, "highlighted", True)
        fresh = editor.grab().toImage()
    assert differences(kept, fresh) is None, step


def start(user, *layers):
    spanish.show(user, *layers)
    user.train()
    spanish.go(user, spanish.FIRST_UNTAGGED + 3, 0, layers[0])


@pytest.mark.parametrize("layers", ["upos", "names", "upos feats lemma names"])
def test_after_any_keys_the_page_looks_as_if_painted_afresh(user, layers):
    start(user, *layers.split())
    chance, canvas = random.Random(1), user.page.canvas
    for step in range(40):
        key = chance.choice([*KEYS, "2", "2", "scroll"])
        if key == "scroll":
            canvas.scroll_by(chance.randint(-200, 200))
        elif key != "2" or user.workspace.layer.kind.values_are_tags:
            user.press(key)
        user.wait()
        assert_as_if_fresh(user, f"{step}: {key}")
        if chance.random() < 0.5:
            rest(user)


def test_nested_spans_look_as_if_painted_afresh(user):
    spanish.show(user, "names")
    spanish.go(user, spanish.FIRST_UNTAGGED + 3, 0, "names")
    for start_, end, tag in ((1, 15, "ORG"), (3, 5, "LOC")):
        user.press("Home", *["Right"] * start_, *["Shift+Right"] * (end - start_ - 1))
        user.type(f"{tag}\n")
    assert "LOC" in spanish.gold(user, spanish.FIRST_UNTAGGED + 3, "names")[3]
    for key in ("Left", "Alt+Down", "Alt+Shift+Right", "Left", "Del", "Ctrl+Z", "End", "Return"):
        rest(user)
        user.press(key)
        assert_as_if_fresh(user, key)


def test_nothing_is_kept_from_another_theme_font_zoom_or_width(user):
    start(user, "upos", "lemma")
    editor = user.page.editor
    larger = QFont(editor.font().family(), 13)
    for change in (
        lambda: apply_theme(Theme.DARK),
        lambda: apply_theme(Theme.LIGHT),
        lambda: editor.inspector.why.terms.setFont(larger),
        lambda: user.press("Ctrl+="),
        lambda: editor.setSizes([500, 600]),
    ):
        rest(user)
        change()
        flush()
        assert_as_if_fresh(user)
        user.press("Space")
        assert_as_if_fresh(user)
        terms = editor.inspector.why.terms
        assert terms.rows == type(terms.table)(terms.contents, terms.font(), terms.width()).rows


@pytest.mark.parametrize("key", ["Space", "Return"])
def test_a_key_paints_only_a_few_tokens(user, monkeypatch, key):
    start(user, "upos")
    spanish.go(user, spanish.FIRST_UNTAGGED + 6, 0, "upos")
    canvas, painted = user.page.canvas, []
    canvas.grab()
    rest(user)
    monkeypatch.setattr(canvas.ahead, "start", lambda _: None)
    monkeypatch.setattr(painting, "_paint_words", lambda _, __, tokens: painted.extend(tokens))
    tokens = len(canvas.sentence.tokens)
    user.press(key)
    canvas.grab()
    assert 0 < len(painted) < tokens / 2
