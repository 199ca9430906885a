"""The Train dialog."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialogButtonBox, QScrollArea, QTabWidget

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.gui.train_dialog.feature_editor import FeatureEditor
from workbench.gui.train_dialog.option_form import OptionForm
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace
from workbench.tagging.settings import Settings


def choose_settings(workspace: Workspace, settings: Settings) -> Settings | None:
    """Ask, starting from `settings`. `None` if the user cancels."""
    chosen: list[Settings | None] = [None]
    dialog = TrainDialog(workspace, settings)
    dialog.accepted.connect(lambda: chosen.append(dialog.settings))
    dialog.exec()
    return chosen[-1]


class TrainDialog(Dialog):
    def __init__(self, workspace: Workspace, settings: Settings) -> None:
        layer = workspace.layer
        options = OptionForm(layer.kind if layer else TAGS)
        features = FeatureEditor(workspace)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(options)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tabs = QTabWidget()
        tabs.setAccessibleName("Parts of the settings")
        tabs.tabBar().setAccessibleName(tabs.accessibleName())
        tabs.addTab(scroller, "&Model")
        tabs.addTab(features, "&Features")
        advice = "The defaults give a good model: they suit the layer and its amount of gold."
        super().__init__(
            workspace.window,
            f"Train on {layer.name}" if layer else "Train",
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
        tabs.currentChanged.connect(self._check)
        options.features_wanted.connect(self._edit_features)
        self._check()
        self.resize(QSize(980, 620).boundedTo(self.screen().availableSize()))
        options.controls["model"].setFocus()

    def fill(self, settings: Settings) -> None:
        self.features.fill(settings.features)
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
        self.ok.setEnabled(self.settings is not None)
        # On the other tab, repeat what keeps Train disabled unless the template's form says it.
        problem = next(filter(None, (p.text() for p in self.options.problems.values())), "")
        said = self.features.form.outcome.text()
        hidden = self.tabs.currentWidget() is self.features and not (said and said in problem)
        self.problem.setText(problem if hidden else "")
        self.problem.setVisible(hidden and bool(problem))
