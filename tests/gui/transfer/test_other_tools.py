"""The files of other annotation tools, through the dialogs."""

import json

import pytest

from tests.formats.test_damaged_structure import FILES
from tests.gui.transfer.test_exporting import finish, open_dialog
from tests.gui.transfer.test_importing import added, choose, previewed
from tests.gui.transfer.test_importing import offer as offer


@pytest.mark.parametrize(
    ("name", "title", "first"),
    [
        ("webanno layers", "WebAnno TSV", "xy"),
        ("tei", "XML", "Mira"),
        ("toolbox", "Toolbox", "Naluka"),
        ("flextext", "FLEx interlinear", "naluka"),
        ("script", "spaCy", "Mira"),
        ("trees", "Bracketed trees", "Mira"),
    ],
)
def test_a_file_is_recognised_previewed_and_imported(user, workspace, offer, name, title, first):
    dialog = offer(a_txt=FILES[name])
    assert dialog.form.choices["format"].currentText() == f"{title} (detected)"
    assert any(dialog.canvas.rows.sentence(0).gold)
    dialog.form.layer.setFocus()
    user.type("theirs")
    previewed(dialog, lambda preview: preview.options.layer == "theirs")
    finish(user)
    assert added(workspace)[0].tokens[0] == first
    assert "theirs" in [layer.name for layer in workspace.layers]


def test_texts_with_no_spans_can_be_left_untagged(user, offer):
    dialog = offer(
        a_jsonl='{"text": "Bo ran", "label": []}\n{"text": "Bo", "label": [[0, 2, "X"]]}'
    )
    assert dialog.canvas.rows.sentence(0).gold == ("O", "O")
    choose(user, dialog.form.choices["empty"], "Leave untagged")
    rows = previewed(dialog, lambda preview: preview.options.empty == "unknown")
    assert rows.sentence(0).gold == (None, None)


@pytest.mark.parametrize(
    ("title", "name", "key"),
    [
        ("doccano", "out.jsonl", "label"),
        ("Prodigy", "out.jsonl", "tokens"),
        ("spaCy", "out.json", "paragraphs"),
    ],
)
def test_an_export_is_chosen_by_its_tools_name(user, tmp_path, title, name, key):
    dialog = open_dialog(user, "out.jsonl")
    assert dialog.format.findText("Toolbox") == -1
    choose(user, dialog.format, title)
    finish(user)
    lines = (tmp_path / name).read_text(encoding="utf-8").lstrip("[\n").splitlines()
    assert key in json.loads(lines[0].rstrip(","))


def test_a_table_with_offsets_has_their_choices(user, offer):
    dialog = offer(
        a_csv="text,start,end,label\nAda met Bo in Rome,0,3,PER\nWe saw Bo today,7,9,PER\n"
    )
    choices = dialog.form.choices
    assert all(choices[name].isVisible() for name in ("offsets", "text_mode", "empty"))
    assert not choices["scheme"].isVisible()
    choose(user, choices["offsets"], "UTF-16 units")
    rows = previewed(dialog, lambda preview: preview.options.offsets == "utf-16")
    assert rows.sentence(1).gold == ("O", "O", "B-PER", "O")


def test_a_table_of_tokens_has_no_choice_of_offsets(offer):
    assert not offer(b_csv="word,tag\nAda,PROPN\nmet,VERB\n").form.choices["offsets"].isVisible()


def test_the_choice_of_offsets_is_there_when_they_cannot_be_read(offer):
    dialog = offer(a_csv='text,spans\nAda met Bo,"[[0,3,""X""]]"\nWe saw Bo,"[[70,90,""X""]]"\n')
    assert "from 70 to 90" in dialog.preview.problem
    assert dialog.form.choices["offsets"].isVisible()
