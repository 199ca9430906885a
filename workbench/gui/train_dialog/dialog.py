"""The Train dialog."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialogButtonBox, QScrollArea, QTabWidget

from workbench.actions.modelling.training_choices import size_check, takes_encoder
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.records import Layer
from workbench.gui.jobs import Task
from workbench.gui.theme import MARGIN
from workbench.gui.train_dialog.earlier_layers import EarlierLayers
from workbench.gui.train_dialog.encoder_choice import EncoderChoice
from workbench.gui.train_dialog.feature_editor import FeatureEditor
from workbench.gui.train_dialog.option_form import OptionForm
from workbench.gui.widgets.boxes import column, panel
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace
from workbench.tagging.settings import Settings

_SIZE = "measure the gold"


def choose_settings(workspace: Workspace, settings: Settings) -> Settings | None:
    """Ask, starting from `settings`. `None` if the user cancels."""
    chosen: list[Settings | None] = [None]
    if workspace.layer is None:
        return None
    dialog = TrainDialog(workspace, workspace.layer, settings)
    dialog.accepted.connect(
        lambda: chosen.append(dialog.settings if dialog.earlier.save() else None)
    )
    dialog.exec()
    return chosen[-1]


class TrainDialog(Dialog):
    def __init__(self, workspace: Workspace, layer: Layer, settings: Settings) -> None:
        self._kind = layer.kind
        self.earlier, self.encoder = EarlierLayers(workspace, layer), EncoderChoice(workspace)
        self._encoder_tab = panel(column(MARGIN - 4, self.encoder, None))
        options = OptionForm(layer.kind)
        features = FeatureEditor(workspace)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(options)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tabs = QTabWidget()
        tabs.setAccessibleName("Parts of the settings")
        tabs.tabBar().setAccessibleName(tabs.accessibleName())
        tabs.addTab(scroller, "&Model")
        tabs.addTab(features, "&Features")
        tabs.addTab(self.earlier, "Earlier &layers")
        tabs.addTab(self._encoder_tab, "&Encoder")
        advice = "The defaults give a good model: they suit the layer and its amount of gold."
        super().__init__(
            workspace.window,
            f"Train on {layer.name}",
            Label(advice, "muted", wrap=True),
            (tabs, 1),
            verb="Train",
            decided=lambda: None,
        )
        self.tabs, self.options, self.features = tabs, options, features
        self.settings: Settings | None = None
        """What is chosen now. `None` while that isn't valid."""
        self.reset = self.buttons.addButton("Defaults", QDialogButtonBox.ButtonRole.ResetRole)
        self.reset.setAutoDefault(False)
        self.reset.clicked.connect(lambda: self.fill(Settings()))
        self.fill(settings)
        options.changed.connect(self._check)
        features.changed.connect(self._check)
        self.encoder.changed.connect(self._check)
        self.finished.connect(self.encoder.stop)
        self.finished.connect(lambda: workspace.jobs.cancel(_SIZE))
        work = partial(size_check, workspace.project, layer)
        workspace.start(Task(work, options.check_with, key=_SIZE))
        tabs.currentChanged.connect(self._check)
        options.features_wanted.connect(self._edit_features)
        self._check()
        self.resize(QSize(980, 620).boundedTo(self.screen().availableSize()))
        next(each for each in options.controls.values() if not each.isHidden()).setFocus()

    def fill(self, settings: Settings) -> None:
        self.features.fill(settings.features)
        self.encoder.fill(settings.encoder)
        self.options.fill(settings)

    def _edit_features(self) -> None:
        self.tabs.setCurrentWidget(self.features)
        self.features.choice.setFocus()

    def _check(self) -> None:
        features, faulty = None, ""
        try:
            features = self.features.features()
        except WorkbenchError as error:
            faulty = str(error)
        self.settings = self.options.read(features)
        self.options.name_features(self.features.choice.currentText())
        self.tabs.setTabVisible(self.tabs.indexOf(self.features), self.options.has_features)
        if faulty and self.options.has_features:
            self.options.explain("features", faulty)
            self.settings = None
        unusable = self._check_inputs()
        self.ok.setEnabled(self.settings is not None)
        # On another tab, repeat what keeps Train disabled unless the template's form says it.
        problem = next(filter(None, (p.text() for p in self.options.problems.values())), "")
        said = self.features.form.outcome.text()
        tab = self.tabs.currentWidget()
        hidden = self.tabs.currentIndex() and not (
            tab is self.features and said and said in problem
        )
        repeated = (problem if hidden else "") or ("" if tab is self._encoder_tab else unusable)
        self.problem.setText(repeated)
        self.problem.setVisible(bool(repeated))

    def _check_inputs(self) -> str:
        """Show the tabs that apply, and add the encoder to the settings or say what is wrong."""
        settings, tabs = self.settings, self.tabs
        if settings is None:
            return ""
        reads_layers = bool(self.earlier.usable) and settings.model != "hmm"
        tabs.setTabVisible(tabs.indexOf(self.earlier), reads_layers)
        takes = takes_encoder(self._kind, settings)
        tabs.setTabVisible(tabs.indexOf(self._encoder_tab), takes)
        self.ok.setText(self.encoder.verb if takes else "Train")
        problem = self.encoder.problem if takes else ""
        if takes:
            self.settings = None if problem else replace(settings, encoder=self.encoder.name)
        return problem
