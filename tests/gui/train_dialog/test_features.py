from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.corpus_builder import fill
from tests.gui.checks import assert_accessible, name_file
from tests.gui.user import wait_until
from workbench.corpus.errors import WorkbenchError
from workbench.gui.train_dialog.drafts import TemplateDraft, read_numbers, write_numbers
from workbench.tagging.features.templates import FeatureSet, Template, load_feature_set, presets
from workbench.tagging.settings import Settings

SMALL = FeatureSet("<s> &amp;", (Template("word"), Template("suffix", lengths=(1, 2))))


@pytest.fixture
def dialog(user, open_dialog):
    dialog = open_dialog(Settings("memm", features=SMALL))
    user.click(dialog.options.controls["features"])
    assert dialog.features.isVisible()
    return dialog


def add(user, dialog, steps_down):
    user.click(dialog.features.add)
    user.press(*["Down"] * steps_down, "Return")


def outcome(dialog):
    wait_until(dialog.features.form.outcome.text)
    return dialog.features.form.outcome.text()


def test_presets_are_chosen_and_ones_own_set_stays_on_offer(user, dialog):
    assert dialog.features.choice.currentText() == "<s> &amp;"
    user.press("Home")
    assert dialog.settings.features is None
    for preset in presets().values():
        user.press("Down")
        assert dialog.settings.features == preset
        assert dialog.features.templates.count() == len(preset.templates)
    user.press("End")
    assert dialog.settings.features == SMALL
    assert_accessible(user, dialog)
    user.press("Alt+M")
    wait_until(dialog.options.isVisible)
    assert_accessible(user, dialog)


def test_templates_are_switched_resized_paired_and_removed_by_keyboard(user, dialog):
    dialog.features.templates.setFocus()
    user.press("Space", "Down", "Tab", "Tab", "Tab")
    user.type("-2 to 0\t3-4\t ")
    changed = Template("suffix", offsets=(-2, -1, 0), lengths=(3, 4), with_previous_tag=True)
    assert dialog.settings.features.templates == (Template("word", enabled=False), changed)

    dialog.options.controls["order"].setCurrentIndex(1)
    assert dialog.settings is None and "order 0" in dialog.problem.text()
    dialog.features.templates.setFocus()
    user.press("Del")
    assert "no template switched on" in dialog.problem.text()
    user.press("Space", "Del")
    assert dialog.settings.features.templates == (Template("word"),)


def test_a_pattern_is_checked_and_tried_on_the_text_as_it_is_typed(user, dialog):
    add(user, dialog, 2)
    user.type("(s$")
    assert "isn't a regular expression" in outcome(dialog) and not dialog.ok.isEnabled()
    user.type(")\tplural")
    assert "Matches 7 words in the text" in outcome(dialog)
    assert dialog.settings.features.templates[-1] == Template(
        "pattern", name="plural", pattern="(s$)"
    )


def test_a_runaway_pattern_is_reported_before_training(user, dialog):
    fill(user.workspace.project, ["a" * 60 + "!"])
    add(user, dialog, 2)
    user.type("(a|aa)+$")
    assert "took too long" in outcome(dialog)


def test_a_word_list_is_typed_or_loaded_however_the_file_was_saved(user, dialog, tmp_path):
    add(user, dialog, 1)
    assert "empty" in outcome(dialog)
    user.type("\t\t\tDOG\n")
    path = tmp_path / "animals.txt"
    path.write_bytes("cat \r\n\r\nDOG\r\nnaïve\r\n".encode("utf-16"))
    user.click_button("Load words…")
    name_file(user, path)
    made = Template("word_list", name="animals", words=("DOG", "cat", "naïve"))
    assert dialog.settings.features.templates[-1] == made
    assert outcome(dialog).startswith("Matches 2 words")


def test_a_set_is_saved_and_loaded_and_a_bad_file_changes_nothing(user, dialog, tmp_path):
    user.click_button("Save…")
    name_file(user, tmp_path / "mine")
    saved = replace(SMALL, name="mine")
    assert load_feature_set(tmp_path / "mine.toml") == saved

    user.click_button("Defaults")
    (tmp_path / "bad.toml").write_text('[[template]]\nkind = "<b>"')
    user.click_button("Load…")
    name_file(user, tmp_path / "bad.toml")
    assert 'no template kind "<b>"' in dialog.features.message.text()
    assert dialog.settings == Settings()
    user.click_button("Load…")
    name_file(user, tmp_path / "mine.toml")
    assert dialog.settings.features == saved


def test_every_template_of_the_presets_survives_being_a_draft():
    for preset in presets().values():
        assert (
            tuple(TemplateDraft.of(each).template() for each in preset.templates)
            == preset.templates
        )


@given(st.lists(st.integers(-10, 10), min_size=1, unique=True))
def test_a_window_reads_as_it_is_written(numbers):
    assert read_numbers(write_numbers(numbers), "", -10, 10) == tuple(numbers)


@pytest.mark.parametrize("text", ["-1..1", "−1–1", "-1 0 +1", " -1, 0; 1, 1 "])
def test_a_window_can_be_typed_in_several_ways(text):
    assert read_numbers(text, "", -10, 10) == (-1, 0, 1)


@pytest.mark.parametrize("text", ["", "11", "1 to", "1.5", "one", "1 - 3", "9" * 5000])
def test_anything_else_is_refused(text):
    with pytest.raises(WorkbenchError, match="from -10 to 10"):
        read_numbers(text, "The window", -10, 10)
