import json

from PySide6.QtWidgets import QPlainTextEdit

from tests.gui.small_project import TAGGED
from tests.gui.transfer.test_importing import choose


def open_dialog(user, name=""):
    user.press("Ctrl+E")
    user.wait()
    if name:
        user.dialog.file.setFocus()
        user.press("Ctrl+A")
        user.type(name)
    return user.dialog


def finish(user):
    user.wait()
    user.click(user.dialog.ok)
    user.wait()


def test_enter_writes_everything_beside_the_project_and_next_time_warns(user, tmp_path):
    open_dialog(user)
    user.press("Return")
    user.wait()
    assert user.notice == "Exported 16 sentences to small-export.jsonl."
    records = (tmp_path / "small-export.jsonl").read_text(encoding="utf-8").splitlines()
    assert json.loads(records[0])["tokens"] == ["The", "dog", "barks", "."]
    dialog = open_dialog(user)
    assert (dialog.warning.text(), dialog.ok.text()) == (
        "This replaces small-export.jsonl.",
        "Replace",
    )


def test_format_layers_and_sentences_are_chosen(user, tmp_path):
    dialog = open_dialog(user)
    choose(user, dialog.format, "word/TAG")
    assert dialog.limits.isVisible()
    user.click_button("names")
    assert not dialog.limits.isVisible()
    choose(user, dialog.sentences, "Flagged")
    user.wait()
    assert (dialog.outcome.text(), dialog.ok.isEnabled()) == ("0 sentences", False)
    choose(user, dialog.sentences, "Done")
    finish(user)
    lines = (tmp_path / "small-export.pos").read_text(encoding="utf-8").splitlines()
    assert (len(lines), lines[:5]) == (12, TAGGED.splitlines()[:5])


def test_a_typed_extension_chooses_the_format_and_spans_take_a_scheme(user, tmp_path):
    dialog = open_dialog(user, "out.csv")
    assert dialog.format.currentText() == "Columns, with commas (CSV)"
    choose(user, dialog.scheme, "BIOES")
    finish(user)
    assert "S-LOC" in (tmp_path / "out.csv").read_text(encoding="utf-8")


def test_suggestions_go_only_if_asked_for(trained, tmp_path):
    for name in ("gold.pos", "both.pos"):
        dialog = open_dialog(trained, name)
        choose(trained, dialog.document, "Untagged")
        if name == "both.pos":
            trained.click_button(dialog.suggestions.text())
        finish(trained)
        trained.press("Return")
    assert "DET" not in (tmp_path / "gold.pos").read_text(encoding="utf-8")
    assert (tmp_path / "both.pos").read_text(encoding="utf-8").startswith("The/DET cat/NOUN")


def test_what_the_format_could_not_hold_is_reported(user):
    open_dialog(user, "out.pos")
    finish(user)
    assert 'The layer "names" was left out' in user.dialog.findChild(QPlainTextEdit).toPlainText()


def test_a_refusal_shows_in_the_dialog_and_the_project_is_never_replaced(user, workspace):
    dialog = open_dialog(user, "small.workbench")
    finish(user)
    assert "is a project" in dialog.problem.text()
    assert dialog.ok.isEnabled()
    assert workspace.read([1])[0].tokens[1] == "dog"


def test_the_preview_is_how_the_file_will_begin_in_every_format(user, tmp_path):
    dialog = open_dialog(user)
    previews = {}
    for number in range(dialog.format.count()):
        dialog.format.setCurrentIndex(number)
        user.wait()
        previews[dialog.format.currentText()] = dialog.beginning.toPlainText()
    assert previews["word_TAG"].startswith("The_DET dog_NOUN")
    assert "dog\tO\tNOUN" in previews["Excel workbook"]
    without_dog = [title for title, text in previews.items() if "dog" not in text]
    assert without_dog == ["Table of spans (CSV)", "Table of spans (Excel)"]
    assert previews[without_dog[0]].startswith("document,sentence,text,type,")
    choose(user, dialog.format, "CoNLL-U")
    choose(user, dialog.sentences, "Unfinished")
    user.wait()
    shown = dialog.beginning.toPlainText()
    assert "1\tThe\t" in shown
    finish(user)
    assert (tmp_path / "small-export.conllu").read_text(encoding="utf-8").startswith(shown)
