import threading

import pytest
from PySide6.QtWidgets import QFileDialog, QPlainTextEdit

from tests.gui.user import PATIENCE_SECONDS, wait_until
from workbench.actions.transfer import importing
from workbench.corpus.records import Split
from workbench.corpus.spans import Span, to_spans
from workbench.gui.transfer.read_form import tag_names

TABLE = "<s>\tX\tB-PER\n&amp;\tCCONJ\tO\n\nShe\tPRON\tO\nran\tVERB\tO\n"


@pytest.fixture
def offer(user, tmp_path):
    """Writes files, and opens the dialog on their folder."""

    def offer(**files):
        folder = tmp_path / "files"
        folder.mkdir()
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (folder / name.replace("_", ".")).write_bytes(data)
        user.workspace.navigation.import_files([folder])
        user.wait()
        return user.dialog

    return offer


def choose(user, box, text):
    box.setFocus()
    user.press("Home", *["Down"] * box.findText(text))
    assert box.currentText() == text


def previewed(dialog, condition):
    wait_until(lambda: condition(dialog.preview))
    return dialog.canvas.rows


def added(workspace):
    return workspace.read(workspace.project.text.outline().ids[16:].tolist())


def test_a_file_is_previewed_with_its_guesses_and_enter_imports_it(user, workspace, offer):
    table = "<s>\tmark\n&amp;\tlink\n\nShe\tsubject\nran\tpredicate\n"
    dialog = offer(a_tsv=table)
    first = dialog.canvas.rows.sentence(0)
    assert first.tokens == ("<s>", "&amp;")
    assert dialog.form.choices["separator"].currentText() == "Tab (detected)"
    assert dialog.lines.toPlainText() == table.rstrip("\n")
    assert not dialog.form.choices["text_mode"].isVisible()
    assert not dialog.form.choices["nested"].isVisible()
    assert not added(workspace)
    user.press("Return")
    user.wait()
    assert user.dialog is None
    assert user.notice.startswith("Imported 2 sentences")
    assert user.page.canvas.sentence.gold == added(workspace)[0].gold == first.gold
    user.press("Ctrl+Z")
    assert not added(workspace)


def test_the_column_the_layer_and_the_set_can_be_chosen(user, workspace, offer):
    dialog = offer(a_tsv=TABLE)
    choose(user, dialog.form.choices["tag_column"], "Column 3")
    dialog.form.layer.setFocus()
    user.type("names")
    choose(user, dialog.split, "Dev set")
    rows = previewed(dialog, lambda preview: preview.options.layer == "names")
    assert rows.sentence(0).gold == ("B-PER", "O")
    assert dialog.outcome.text().startswith('Tags go to the layer "names"')
    user.click_button("Import")
    user.wait()
    assert workspace.layer.name == "names"
    assert (added(workspace)[0].gold, added(workspace)[0].split) == (("B-PER", "O"), Split.DEV)


def test_a_guessed_encoding_is_told_and_can_be_overridden_as_can_the_text_mode(user, offer):
    dialog = offer(a_txt="Le café est fermé. Il pleut déjà.\n".encode("cp1252"))
    assert "a.txt" in dialog.notes.text()
    assert len(dialog.canvas.rows) == 2
    choose(user, dialog.form.choices["encoding"], "Cyrillic (Windows-1251)")
    choose(user, dialog.form.choices["text_mode"], "One sentence a line")
    rows = previewed(dialog, lambda preview: preview.options.text_mode == "lines")
    assert (len(rows), rows.sentence(0).tokens[1]) == (1, "cafй")


def test_files_of_a_folder_are_left_out_or_read_each_in_its_own_way(user, workspace, offer):
    dialog = offer(a_pos="Hi/INTJ you/PRON\n", b_pos="Go/VERB on/ADP\n", c_pdf=b"%PDF-1.4")
    user.click_button("Read all the files this way")
    user.click_button("Leave the tags out")
    dialog.files.setFocus()
    user.press("Down")
    assert not dialog.form.untagged.isChecked()
    user.click_button("Import 3 files")
    user.wait()
    assert "found a PDF document" in dialog.problem.text()
    assert (dialog.files.current.name, added(workspace)) == ("c.pdf", [])
    dialog.files.setFocus()
    user.press("Space")
    user.click_button("Import 2 files")
    user.wait()
    assert [sentence.gold for sentence in added(workspace)] == [(None, None), ("VERB", "ADP")]


def test_integer_tags_ask_for_their_names(user, workspace, offer):
    dialog = offer(a_jsonl='{"tokens": ["Ada", "ran"], "ner_tags": [1, 0]}\n')
    assert "Give the tag names" in dialog.problem.text()
    assert user.focus() is dialog.form.texts["tag_names"]
    user.type("O, B-PER")
    previewed(dialog, lambda preview: not preview.problem)
    assert not dialog.problem.isVisible()
    user.press("Return")
    user.wait()
    assert added(workspace)[0].gold == ("B-PER", "O")


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("O,B-A, I-A,", ("O", "B-A", "I-A")),
        (", NN . VB", (",", "NN", ".", "VB")),
        ("""['"', "''", ',', 'NN']""", ('"', "''", ",", "NN")),
        ("O, B-first name", ("O", "B-first name")),
    ],
)
def test_tag_names_are_taken_as_people_write_them(typed, names):
    assert tag_names(typed) == names


def test_notes_from_beyond_the_preview_are_shown_after_the_import(user, offer):
    dialog = offer(a_conll="Ada\tB-PER\nran\tO\n\n" * 300 + "so\tO\nByron\tI-PER\n")
    choose(user, dialog.form.choices["scheme"], "IOB2")
    user.click_button("Import")
    user.wait()
    assert "I-" in user.dialog.findChild(QPlainTextEdit).toPlainText()
    user.press("Return")
    assert user.dialog is None


def test_cancel_stops_the_import_and_keeps_the_choices(user, workspace, offer, monkeypatch):
    dialog = offer(a_tsv=TABLE)
    read, cancelled = threading.Event(), threading.Event()

    def linger(importer):
        read.set()
        cancelled.wait(PATIENCE_SECONDS)

    monkeypatch.setattr(importing.Importer, "describe_new_layers", linger)
    user.press("Return")
    wait_until(read.is_set)
    user.press("Return")
    assert dialog.bar.isVisible()
    assert not dialog.job.progress.cancelled
    user.press("Esc")
    cancelled.set()
    user.wait()
    assert (user.dialog, dialog.ok.isEnabled(), added(workspace)) == (dialog, True, [])
    user.press("Esc")
    assert user.dialog is None


def test_with_no_paths_the_dialog_asks_for_files(user, tmp_path):
    (tmp_path / "a.tsv").write_text(TABLE)
    user.press("Ctrl+I")
    dialog = user.dialog
    assert not dialog.ok.isEnabled()
    user.press("Return")
    assert isinstance(user.dialog, QFileDialog)
    user.type(f"{tmp_path / 'a.tsv'}\n")
    user.wait()
    assert len(dialog.canvas.rows) == 2


def test_tags_that_would_land_beside_the_chosen_layer_are_pointed_to_it(user, offer):
    dialog = offer(a_pos="She/PRON ran/VERB ./PUNCT\n")
    assert 'To add them to "pos" instead' in dialog.outcome.text()
    dialog.form.layer.setFocus()
    user.type("pos")
    previewed(dialog, lambda preview: preview.options.layer == "pos")
    assert dialog.outcome.text() == 'Tags go to the layer "pos".'


def test_columns_of_spans_can_be_made_one_nested_layer(user, workspace, offer):
    dialog = offer(a_tsv="Varn\tB-ORG\tB-LOC\nChoir\tI-ORG\tO\nsang\tO\tO\n")
    assert len(dialog.preview.layers) == 2
    choose(user, dialog.form.choices["nested"], "One nested layer")
    rows = previewed(dialog, lambda preview: len(preview.layers) == 1)
    assert to_spans(rows.sentence(0).gold) == [Span(0, 2, "ORG"), Span(0, 1, "LOC")]


def test_the_columns_of_conllu_go_by_their_names(user, offer):
    dialog = offer(a_conllu="1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t0\troot\t_\t_\n\n")
    box = dialog.form.choices["tag_column"]
    assert (box.currentText(), box.itemText(6)) == ("UPOS (detected)", "FEATS (column 6)")
    assert dialog.outcome.text().count("new layer") == 1
