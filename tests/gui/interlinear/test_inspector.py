"""The inspector on features and text, with an encoder, and on what a file held."""

import math
from itertools import combinations
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from tests.gui.spanish import cursor, go, gold, show
from tests.gui.user import flush, wait_until
from workbench.actions.modelling.questions import answer
from workbench.actions.modelling.vectors import vector_cache
from workbench.actions.transfer.importing import import_files
from workbench.corpus.kinds import TEXT
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import NO_TAG
from workbench.formats.options import ReadOptions
from workbench.gui.inspector.wording import odds
from workbench.tagging.settings import Settings

TREEBANK = """\
# sent_id = a-12
# text = Ana canta
# text_en = Ana sings
1\tAna\tAna\tPROPN\t_\t_\t2\tnsubj\t_\t_
2\tcanta\tcantar\tVERB\t_\t_\t0\troot\t_\t_

"""


def inspector_of(user):
    user.wait()
    inspector = user.page.editor.inspector
    wait_until(lambda: inspector.answer)
    return inspector


def click_row(user, rows, start):
    row = next(row for row in rows.rows if row.text.startswith(start))
    user.click(rows, row.area.center().toPoint())


def test_features_are_explained_and_set_by_attribute(trained):
    user = trained
    go(user, 17, 1, "feats")
    inspector = inspector_of(user)
    table = inspector.choices.attributes
    click_row(user, table, "Number")
    why = inspector_of(user).why
    assert (why.question.text(), why.against.text()) == ("Why Plur and not", "Sing")
    assert why.terms.lines[-1].value == pytest.approx(inspector.answer.explanation.margin)
    assert sum(inspector.answer.attributes["Number"].values()) == pytest.approx(1, abs=1e-3)
    user.press("Ctrl+R")
    user.type("masc\n")
    assert inspector_of(user).why.question.text() == "Why Fem and not"
    click_row(user, table, "Number Sing")
    assert gold(user, 17, "feats")[1] == "Gender=Fem|Number=Sing"
    assert inspector_of(user).choices.status.text() == "Gold. On its own, the model says Fem Plur"
    click_row(user, table, "Gender none")
    assert gold(user, 17, "feats")[1] == "Number=Sing"


def test_a_text_has_its_candidates_and_exact_reasons(trained):
    user = trained
    go(user, 18, 1, "lemma")
    inspector = inspector_of(user)
    assert inspector.why.question.text() == 'Why "cocina" and not'
    assert inspector.why.terms.lines[-1].value == pytest.approx(inspector.answer.explanation.margin)
    assert not inspector.tabs.isVisible()
    click_row(user, inspector.choices.bars, "cocinar")
    assert gold(user, 18, "lemma")[1] == "cocinar"


def test_what_the_file_held_is_shown(user, tmp_path):
    workspace, path = user.workspace, tmp_path / "tree.conllu"
    path.write_text(TREEBANK, encoding="utf-8")
    workspace.announce(import_files(workspace.project, [(path, ReadOptions())], Progress()).change)
    go(user, 20, 0, "upos")
    facts = user.page.editor.inspector.facts
    assert [row.text for row in facts.rows] == ["nsubj → 2 canta · sent_id a-12", "‘Ana sings’"]
    click_row(user, facts, "nsubj")
    assert "text_en: Ana sings" in [row.text for row in facts.rows]
    go(user, 1, 0, "upos")
    assert not facts.isVisible()


def test_examples_stand_under_the_encoders_term_and_lead_to_their_sentences(user, tiny_encoder):
    show(user, "upos")
    user.press("Ctrl+Shift+E")
    assert user.notice.startswith("Similar tokens are found by an encoder")
    user.workspace.train(Settings(encoder=tiny_encoder))
    user.wait()
    go(user, 17, 1, "upos")
    inspector = inspector_of(user)
    explanation, examples = inspector.answer.explanation, inspector.examples
    wait_until(lambda: examples.examples)
    assert inspector.why.terms.lines[0].term is inspector.answer.encoder_term
    tags = [gold(user, each.sentence_id, "upos")[each.token] for each in examples.examples[::2]]
    assert tags == [explanation.tag, explanation.against]
    first = examples.examples[0]
    user.click(examples, examples.rows[1].area.center().toPoint())
    assert cursor(user) == (first.sentence_id, first.token, "upos")

    vector_cache().clear()
    user.press("Right")
    wait_until(lambda: inspector.advice.title.text() == "Not encoded yet")
    user.press("Ctrl+2")
    user.type("los gatos cantan.")
    wait_until(lambda: len(user.page.rows) and all(user.page.rows.sentence(0).suggested))
    user.press("Ctrl+Shift+E")
    user.wait()
    assert len(user.page.results.found) > 10


def test_nothing_overlaps_in_any_frame_while_examples_are_sought(user, tiny_encoder):
    show(user, "upos", "feats")
    user.workspace.training.use_encoder(tiny_encoder)
    user.wait()
    inspector, frames = inspector_of(user), []

    def crowded(holder):
        parts = [
            each.geometry()
            for each in holder.findChildren(QWidget)
            if each.isVisible() and each.parent() is holder
        ]
        return any(one.intersects(other) for one, other in combinations(parts, 2)) or any(
            part.bottom() >= holder.height() for part in parts
        )

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                terms, examples = inspector.why.terms, inspector.examples.geometry()
                covered = any(row.area.toRect().intersects(examples) for row in terms.rows)
                holders = inspector.why, inspector.choices, inspector.tabs.parent()
                frames.append(
                    any(map(crowded, holders)) or (covered and inspector.examples.isVisible())
                )
            return False

    inspector.why.terms.installEventFilter(Watcher(inspector))
    go(user, 17, 0, "upos")
    for key in ("Right", "Alt+Down", "Right", "Alt+Down", "Down", "Space", "Alt+Down"):
        user.press(key)
        user.wait()
        flush()
    assert frames
    assert not any(frames)


@pytest.mark.parametrize("layer", ["feats", "lemma"])
def test_after_space_the_answer_is_there_at_once_and_exact(trained, layer):
    go(trained, 17, 0, layer)
    inspector = inspector_of(trained)
    wait_until(lambda: not inspector.ahead.running)
    trained.press("Space")
    shown = inspector.answer
    assert shown.question.index == 1
    assert shown.explanation == answer(shown.question).explanation


def test_the_odds_of_a_text_speak_of_the_word_alone():
    explanation = SimpleNamespace(tag=NO_TAG, against="canta", margin=math.log(3))
    assert odds(TEXT, explanation) == (
        'Something that the model can\'t guess is 3.0 times as likely as "canta".'
    )
