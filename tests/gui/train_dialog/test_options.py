from PySide6.QtCore import QTimer

from workbench.actions.modelling.model_facts import facts_of
from workbench.tagging.features.templates import presets
from workbench.tagging.settings import OPTIONS, Settings


def shown(dialog):
    return {name for name, control in dialog.options.controls.items() if control.isVisible()}


def problems(dialog):
    return {name: p.text() for name, p in dialog.options.problems.items() if p.isVisible()}


def in_the_dialog(user, *keys):
    QTimer.singleShot(0, lambda: user.press(*keys) if user.dialog else in_the_dialog(user, *keys))


def test_the_chosen_settings_are_trained_with_and_escape_trains_nothing(user, workspace):
    in_the_dialog(user, "Down", "Esc")
    user.press("Ctrl+Shift+T")
    user.wait()
    assert workspace.model is None

    in_the_dialog(user, "End", "Tab", "Down", "Return")
    user.press("Ctrl+Shift+T")
    user.wait()
    assert facts_of(workspace.model.stored).settings.describe() == "Bigram HMM"
    assert workspace.training.settings == Settings("hmm", order=1)


def test_every_option_is_offered_with_its_help_but_only_where_it_applies(user, open_dialog):
    user.workspace.choose_layer(user.workspace.layers[1].id)
    dialog = open_dialog()
    assert dialog.settings == Settings()
    crf = shown(dialog)
    user.press("Down")
    memm = shown(dialog)
    user.press("Down")
    hmm = shown(dialog)
    assert "tables" not in hmm, "a span layer can't have them"
    assert not dialog.tabs.isTabVisible(1)
    dialog.options.controls["baum_welch"].setFocus()
    user.press("Down")

    assert crf | memm | shown(dialog) | {"tables"} == {option.name for option in OPTIONS}
    assert crf - memm == {"dropout"} and memm - crf == {"order"}
    assert shown(dialog) - hmm == {"iterations", "seed"}
    assert not hmm & {"features", "optimizer", "l2"}
    for option in OPTIONS:
        control = dialog.options.controls[option.name]
        assert control.accessibleName() == option.title
        assert dialog.options.notes[option.name].text() == option.help
        assert dialog.options.notes[option.name].isVisible() == control.isVisible()


def test_what_is_wrong_is_explained_beside_it_and_keeps_train_disabled(user, open_dialog):
    dialog = open_dialog(Settings("memm", order=2))
    assert "miss_cost" not in shown(dialog)
    dialog.options.controls["optimizer"].setFocus()
    user.press("End", "Tab")
    user.type("<b>lots\n")
    assert dialog.isVisible() and not dialog.ok.isEnabled()
    assert problems(dialog).keys() == {"optimizer", "l2"}
    assert "AdaGrad can't train the Trigram MEMM" in problems(dialog)["optimizer"]
    assert "L-BFGS" in problems(dialog)["optimizer"]
    assert '"<b>lots"' in problems(dialog)["l2"]

    user.press("Ctrl+A")
    user.type("0.5")
    dialog.options.controls["order"].setFocus()
    user.press("Up")
    assert not problems(dialog)
    assert dialog.settings == Settings("memm", order=1, optimizer="adagrad", l2=0.5)


def test_a_value_that_no_longer_applies_is_left_out_but_not_lost(user, open_dialog):
    dialog = open_dialog(Settings(dropout=0.2, features=presets()["ratnaparkhi"]))
    user.press("End")
    assert dialog.settings == Settings("hmm")
    user.press("Home")
    assert dialog.settings == Settings(dropout=0.2, features=presets()["ratnaparkhi"])


def test_settings_come_back_unchanged_until_defaults_is_clicked(user, open_dialog):
    dialog = open_dialog()
    for settings in (
        Settings("hmm", 2, interpolation=(0.6, 0.3, 0.1), rare_words="bikel", baum_welch=False),
        Settings("memm", 0, optimizer="gis", l2=1e-7, iterations=7, min_count=2, seed=5),
    ):
        dialog.fill(settings)
        assert dialog.settings == settings
    user.click_button("Defaults")
    assert dialog.settings == Settings()


def test_every_option_fits_without_scrolling(user, open_dialog):
    user.press("Ctrl+L")  # A span layer has the most.
    assert open_dialog().tabs.widget(0).verticalScrollBar().maximum() == 0


def test_an_order_that_is_too_large_is_refused_in_the_dialog(user, open_dialog, monkeypatch):
    monkeypatch.setattr("workbench.tagging.limits.highest_order", lambda tags, longest: 1)
    dialog = open_dialog(Settings("memm", order=2))
    user.wait()
    assert any("Choose order 1" in problem for problem in problems(dialog).values())
    assert not dialog.ok.isEnabled()
