from PySide6.QtCore import QPointF
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QApplication

from workbench.corpus.records import Place


def test_undo_names_the_edit_and_shows_its_place_and_layer(user, workspace):
    canvas, undo = user.page.canvas, user.window.view.tools.buttons["Undo"]
    assert not undo.isEnabled()
    user.press("Right")
    user.type("noun\n")
    QApplication.sendEvent(undo, QEnterEvent(QPointF(), QPointF(), QPointF()))
    assert "Tag &quot;cat&quot; as NOUN" in undo.toolTip()
    user.press("Ctrl+L", "Ctrl+Home")
    user.click(undo)
    assert user.notice == 'Undone: Tag "cat" as NOUN'
    assert (workspace.layer.name, canvas.sentence.id, canvas.token) == ("pos", 13, 1)
    assert canvas.marked == (13, [(0, 1)])
    assert canvas.sentence.gold[1] is None
    user.press("Ctrl+Shift+Z")
    assert canvas.sentence.gold[1] == "NOUN"
    assert user.notice.startswith("Redone")
    user.type("2")
    assert not user.notice


def test_on_another_page_the_notice_leads_to_the_place(user, workspace):
    workspace.navigation.go_to(Place(2, 1))
    user.press("Del", "Ctrl+End", "Ctrl+2", "F6")
    user.click(user.window.view.tools.buttons["Undo"])
    assert user.window.view.pages.title == "Tag text"
    user.click_button("Show")
    assert (user.page.canvas.sentence.id, user.page.canvas.token) == (2, 1)


def test_undo_survives_a_restart(user, launch, project):
    user.type("det\n")
    user.window.close()
    again = launch()
    again.click(again.window.welcome.recent[0])
    again.wait()
    assert again.page.canvas.sentence.gold[0] == "DET"
    again.press("Ctrl+Z")
    assert again.page.canvas.sentence.gold[0] is None


def test_a_long_undo_runs_as_a_job(user, workspace, monkeypatch):
    monkeypatch.setattr("workbench.store.history._LONG_PARTS", 0)
    user.press("Ctrl+Del")
    started = []
    workspace.jobs.started.connect(lambda job: started.append(job.task.title))
    user.press("Ctrl+Z")
    user.wait()
    assert list(filter(None, started)) == ["Undo: Delete sentence 13"]
    assert user.page.canvas.sentence.id == 13
