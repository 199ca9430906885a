"""The line that offers a pretrained encoder after a project's first training."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import QFrame

from workbench.actions.modelling.training_choices import EncoderCost, encoder_cost, takes_encoder
from workbench.corpus.progress import Progress
from workbench.corpus.wording import about_time, in_bytes
from workbench.gui.commands import Command, CommandButton
from workbench.gui.foot import Foot
from workbench.gui.jobs import Task
from workbench.gui.preferences import Preferences
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import row
from workbench.gui.widgets.text import Label, button, set_role
from workbench.gui.workspace import Workspace
from workbench.tagging.encoder.catalogue import BASE, SMALL, short_name

_EDITS_TO_PASS_OVER = 10


class EncoderOffer(QFrame):
    """It comes once in a project, and in none after the user has closed it. It takes no keys.

    It waits for the training strip to go, and leaves by itself if the user goes on tagging.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        set_role(self, "guide")
        self._workspace = workspace
        self._edits = 0
        self.line = Label(wrap=True)
        self.choose = button("Compare and choose…", partial(self.ask, BASE.name), "link")
        self.decline = CommandButton(Command("Don't offer this again", self._decline, icon="close"))
        for control in (self.choose, self.decline):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        parts = Label("Better suggestions", "accent"), (self.line, 1), self.choose, self.decline
        self.setLayout(row(*parts, margin=(MARGIN - 4, 3)))
        self.hide()
        workspace.foot.changed.connect(self._take_turn)
        workspace.edited.connect(self._count_edit)
        workspace.training.trained.connect(self._consider)
        workspace.navigation.encoder_wanted.connect(self.ask)
        QTimer.singleShot(0, self, self._recall_download)

    @Slot()
    def ask(self, proposed: str | None = None) -> None:
        from workbench.gui.train_dialog.encoder_dialog import EncoderDialog

        self.withdraw()
        EncoderDialog(self._workspace, proposed).open()

    def withdraw(self) -> None:
        self._workspace.foot.want(Foot.ENCODER_OFFER, False)

    @Slot()
    def _take_turn(self) -> None:
        self.setVisible(self._workspace.foot.is_turn_of(Foot.ENCODER_OFFER))

    @Slot()
    def _count_edit(self) -> None:
        if self.isVisible():
            self._edits += 1
            if self._edits >= _EDITS_TO_PASS_OVER:
                self.withdraw()

    @Slot()
    def _consider(self) -> None:
        workspace, models = self._workspace, self._workspace.suggesting.active
        if workspace.preferences.get("encoder-offered", False):
            return
        if not any(takes_encoder(each.layer.kind, each.model.settings) for each in models):
            return
        workspace.preferences.set("encoder-offered", True)
        in_use = any(each.model.needs.encoder for each in models)
        if not (in_use or Preferences().get("encoder-declined", False)):
            workspace.start(Task(self._measure, self._offer, failed=lambda _: None))

    def _measure(self, progress: Progress) -> list[EncoderCost]:
        return [encoder_cost(self._workspace.project, o.name, progress) for o in (SMALL, BASE)]

    def _offer(self, costs: list[EncoderCost]) -> None:
        small, base = (
            ("" if cost.downloaded else f"{in_bytes(offer.download_bytes)} to download, then ")
            + about_time(cost.seconds)
            for offer, cost in zip((SMALL, BASE), costs, strict=True)
        )
        self.line.setText(
            "An encoder has read many languages, and helps with words that you haven't tagged.\n"
            f"For this text, Small needs {small}. Base, the more accurate, needs {base}."
        )
        self._workspace.foot.want(Foot.ENCODER_OFFER, True)

    def _decline(self) -> None:
        Preferences().set("encoder-declined", True)
        self.withdraw()
        self._workspace.notices.say("If you want an encoder later, it is in the Model menu.")

    def _recall_download(self) -> None:
        workspace = self._workspace
        if not workspace.project.closed and (
            name := workspace.suggesting.encoding.take_interrupted()
        ):
            words = f"The download of the encoder {short_name(name)} wasn't finished."
            go_on = partial(workspace.training.use_encoder, name)
            workspace.notices.say(words, ("Go on", go_on), lasting=True)
