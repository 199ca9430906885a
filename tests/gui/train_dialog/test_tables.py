import json

from tests.gui.train_dialog.test_options import problems, shown
from tests.gui.user import wait_until
from tests.tagging.hmm.test_hmm import EMISSIONS, TRANSITIONS
from workbench.actions.modelling.explain import ranked_tags
from workbench.gui.inspector.wording import sentence_probability
from workbench.tagging.hmm.tables import Tables
from workbench.tagging.settings import Settings

BEARS = Settings("hmm", tables=Tables(TRANSITIONS, EMISSIONS, "bears.json"))


def load(user, dialog, path):
    dialog.options.controls["tables"].setFocus()
    user.press("End")
    user.type(f"{path}\n")


def test_a_file_of_tables_takes_the_place_of_the_other_settings(user, open_dialog, tmp_path):
    dialog, path = open_dialog(Settings("hmm", rare_below=3)), tmp_path / "bears.json"
    path.write_text("{")
    load(user, dialog, path)
    assert "isn't JSON" in problems(dialog)["tables"] and not dialog.ok.isEnabled()

    path.write_text(json.dumps({"transitions": TRANSITIONS, "emissions": EMISSIONS}))
    load(user, dialog, path)
    assert shown(dialog) == {"model", "tables"} and not problems(dialog)
    assert dialog.settings == BEARS == Settings.from_json(BEARS.to_json())

    dialog.options.controls["tables"].setFocus()
    user.press("Up")
    assert dialog.settings == Settings("hmm", rare_below=3)
    assert open_dialog(BEARS).settings == BEARS


def test_tables_tag_and_explain_typed_text_and_leave_an_impossible_sentence_alone(user, workspace):
    workspace.train(BEARS)
    user.wait()
    assert [tag.name for tag in workspace.tags][-2:] == ["noun", "verb"]
    assert not len(workspace.project.views.stale(workspace.layer, workspace.model.basis))
    user.press("Ctrl+2")
    page, inspector = user.page, user.page.editor.inspector
    user.type("bears fish")
    wait_until(lambda: inspector.answer and inspector.answer.explanation.token == "fish")
    assert page.rows.sentence(0).suggested == ("noun", "verb")
    assert "0.000426, and with its best tags 0.000364" in inspector.why.probability.text()

    user.type(" salmon")
    wait_until(lambda: len(page.rows.sentence(0).tokens) == 3 and inspector.answer is None)
    sentence = page.rows.sentence(0)
    assert sentence.suggested == (None,) * 3
    assert inspector.advice.isVisible() and 'don\'t have "salmon"' in inspector.advice.advice.text()
    ranked = ranked_tags(workspace.project, workspace.layer, sentence, 0, workspace.model)
    assert ranked == [tag.name for tag in workspace.tags]


def test_keep_learning_says_that_tables_learn_nothing(user, workspace):
    workspace.train(BEARS)
    user.wait()
    workspace.training.keep_learning(True)
    assert not workspace.training.keeps_learning and "learns nothing" in user.notice


def test_a_probability_too_small_for_a_float_is_still_written():
    assert "5.08e−435, and with its best tags 2.58e−869" in sentence_probability(-1000, -2000)
