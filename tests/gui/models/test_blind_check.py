from PySide6.QtWidgets import QApplication

from tests.gui.user import wait_until
from workbench.gui.models.blind_view import BlindView
from workbench.gui.models.page import VIEWS


def test_a_blind_check_is_drawn_tagged_with_nothing_in_sight_and_scored(trained, user):
    user.command("Draw a blind check…")
    user.type("1\n")
    user.wait()
    canvas, inspector = user.page.canvas, user.page.editor.inspector
    assert (len(user.page.rows), canvas.sentence.blind) == (1, True)
    user.press("Ctrl+Shift+E")
    assert "blind check" in user.notice
    length = len(canvas.sentence.tokens)
    for _ in range(length):
        wait_until(lambda: inspector.answer is None and inspector.advice.isVisible())
        assert not any(canvas.sentence.suggested)
        user.type("noun\n")
    user.turn_to("Models")
    user.page.tabs.setCurrentIndex(VIEWS.index(BlindView))
    view = user.page.view
    wait_until(lambda: view.pending.ready)
    assert view.blind.detail.text().endswith(f"on {length} tokens")
    assert view.state.text().startswith("The blind score is on 1 of 1 sentence drawn. The other")


def test_progress_plots_the_corrections_and_copies_a_summary(trained, user, tmp_path):
    length = len(user.page.canvas.sentence.tokens)
    user.press("Return", "Ctrl+8")
    page = user.page
    wait_until(lambda: page.pending.ready)
    assert (page.plot.lines[0].x, page.plot.lines[0].y) == ([length], [0])
    user.press("Ctrl+PgDown", "Ctrl+PgDown", "Ctrl+Shift+C")
    assert [(name, work.offered) for name, _, work in page.table.rows] == [("", length)]
    assert "0.0% of the suggestions were corrected." in QApplication.clipboard().text()
    page.save_plot(tmp_path / "plot.svg")
    assert "Suggestions seen" in (tmp_path / "plot.svg").read_text("utf-8")
