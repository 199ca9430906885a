import pytest

from tests.word_samples import CHINESE, UNSEEN_CHINESE, parsed, raw
from workbench.actions.editing.layers import add_layer
from workbench.actions.editing.tagsets import add_tag
from workbench.actions.transfer.importing import import_files
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.records import Tag
from workbench.formats.options import ReadOptions
from workbench.store.opening import create_project, open_project

TEXT = raw(UNSEEN_CHINESE)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "zh.txt").write_text(raw([*CHINESE, *UNSEEN_CHINESE]), encoding="utf-8")
    with create_project(tmp_path / "zh.workbench") as made:
        import_files(made, [(tmp_path / "zh.txt", ReadOptions())], Progress())
        add_layer(made, "pos", TAGS)
        yield made


def sentences(project):
    return ["|".join(t) for t in project.text.tokens(project.text.outline().ids.tolist()).values()]


def mark_and_learn(user):
    user.turn_to("Annotate")
    user.press("Ctrl+Shift+W")
    for line in CHINESE:
        user.type("".join(str(len(word)) for word in line.split("|")) + "\n")
    user.press("Ctrl+Return")
    user.wait()


def typed(page):
    return ["|".join(sentence.tokens) for sentence in page.draft.text]


def test_from_raw_chinese_to_words_by_keyboard_and_back_in_one_step(user, project):
    bar, before = user.window.view.tokeniser_bar, sentences(project)
    for title in ("Search", "Models", "Annotate"):
        user.turn_to(title)
        assert bar.isVisible()
    mark_and_learn(user)
    assert sentences(project) == [*CHINESE, *UNSEEN_CHINESE]
    assert "Split 2 sentences again" in user.notice
    assert not bar.isVisible()
    user.press("Ctrl+Z")
    user.wait()
    assert sentences(project) == [*CHINESE, *before[-2:]]
    user.click_button("Split it with the tokeniser")
    user.wait()
    assert sentences(project)[-2:] == UNSEEN_CHINESE


def test_arrows_space_backspace_and_clicks_move_word_ends(user, project):
    user.click_button("Mark word ends…")
    view = user.dialog.view
    user.type("3")
    user.press("Backspace")
    user.type("22")
    user.press("Right", "Right", "Space")
    assert view.words[:5] == ["我们", "今天", "去", "学校", "看"]
    user.click(view, view._edge(8, after=True).toPoint())
    assert view.words == CHINESE[0].split("|")
    user.press("Return", "PgDown", "PgUp", "PgUp")
    assert user.dialog.heading.text() == "Sentence 1 of 10, marked"
    user.press("Escape")
    assert sentences(project)[:2] == [CHINESE[0], "|".join(parsed(CHINESE[1]).text)]


def test_learning_with_nothing_marked_says_what_to_do(user):
    user.command("Learn a tokeniser")
    user.wait()
    assert "Mark the word ends" in user.notice


def test_tag_text_warns_until_there_is_a_tokeniser_and_after_it_is_forgotten(user):
    page = user.turn_to("Tag text")
    page.field.setPlainText(TEXT)
    page.leave()
    assert page.warning.isVisible()
    mark_and_learn(user)
    user.turn_to("Tag text")
    assert (typed(page), page.warning.isVisible()) == (UNSEEN_CHINESE, False)
    user.command("Forget the tokeniser")
    user.wait()
    assert page.warning.isVisible()


def test_typed_tags_outlast_a_change_of_tokeniser_and_a_reopening(user, project, launch):
    mark_and_learn(user)
    layer = project.tagsets.layer()
    user.workspace.edit(add_tag, project, layer, Tag("NOUN"))
    page = user.turn_to("Tag text")
    page.field.setPlainText(TEXT)
    page.leave()
    page.draft.set_tag(layer, page.draft.annotated(layer, 0), 2, 3, "NOUN")
    user.command("Forget the tokeniser")
    user.wait()
    user.window.close()
    page = launch(open_project(project.path)).turn_to("Tag text")
    assert typed(page) == UNSEEN_CHINESE
    assert page.draft.annotated(layer, 0).gold[2] == "NOUN"


def test_the_warning_stays_closed(user):
    bar = user.window.view.tokeniser_bar
    user.click(bar.closer)
    user.press("Ctrl+Shift+W", "Return", "Escape")
    user.wait()
    assert not bar.isVisible()
