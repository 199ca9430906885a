import pytest

from workbench.gui.train_dialog.dialog import TrainDialog
from workbench.tagging.settings import Settings


@pytest.fixture
def open_dialog(user):
    def open_dialog(settings=None):
        dialog = TrainDialog(user.workspace, user.workspace.layer, settings or Settings())
        dialog.open()
        user.focus()
        return dialog

    return open_dialog
