"""What a model has learned about each tag."""

import math
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QLineEdit

from workbench.actions.modelling.feature_uses import feature_uses
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.progress import Progress
from workbench.corpus.records import Place
from workbench.gui.commands import Command, Keys
from workbench.gui.inspector.wording import isolated, signed, with_shapes_named
from workbench.gui.jobs import Task
from workbench.gui.kinds import VIEWS
from workbench.gui.models.async_panel import AsyncPanel
from workbench.gui.models.view import ModelView
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.table import Column, Table, percent
from workbench.gui.widgets.text import ElidedLabel, Label, button
from workbench.gui.workspace import Workspace

_STRONGEST = 200
_USES = "uses of a strong feature"


@dataclass(frozen=True, slots=True)
class Feature:
    words: str
    weight: float
    """Under an HMM, the probability of the word given the tag."""
    key: str


def in_order(model: ProjectModel) -> list[str]:
    """By name, with the start of a span before its continuation, and outside first."""
    kind = model.layer.kind
    tags = model.model.tags
    return sorted(tags, key=lambda t: (t != kind.outside, kind.label(t).casefold(), t[2:], t))


def _strongest(model: ProjectModel, tag: str, progress: Progress) -> list[Feature]:
    found = model.model.strongest(tag, _STRONGEST)
    if model.model.settings.model == "hmm":
        return [Feature(words, math.exp(weight), key) for words, weight, key in found]
    return [Feature(*entry) for entry in found if entry[1] > 0]


class WeightsView(ModelView):
    title = "Features"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._model: ProjectModel
        self.filter = QLineEdit(placeholderText="Find a tag")
        self.filter.setAccessibleName("Find a tag")
        self.tags, self.table = Table("Tags"), Table("Strongest features")
        self.tags.horizontalHeader().hide()
        self.heading, self.caption = ElidedLabel(role="heading"), Label("", "muted", wrap=True)
        self.uses = button("Show its gold tokens", self.table.open_current, "link")
        listing = panel(column(row((self.heading, 1), self.uses), (self.table, 1), self.caption))
        self.strongest = AsyncPanel(
            workspace, listing, self.table, self._list, "magnify", "No features"
        )
        side = panel(column(self.filter, (self.tags, 1)))
        side.setFixedWidth(200)
        contents = panel(row(side, (self.strongest, 1), gap=MARGIN))
        self.pending = AsyncPanel(
            workspace, contents, self.tags, self._present, "weight", "No features"
        )
        self.setLayout(column(self.pending))
        Keys(self, [Command("Tags", self.tags.setFocus, "Down Return", within=self.filter)])
        self.filter.textChanged.connect(self._list_tags)
        self.tags.moved.connect(self._want)
        self.tags.opened.connect(lambda tag: self.table.setFocus())
        self.table.opened.connect(self._find_uses)
        workspace.layer_changed.connect(self._forget)

    def refresh(self) -> None:
        subject = self.subject
        version = subject.entry.stored.id, subject.tagset_edits
        self.pending.want(subject.identity, version, self.with_models(lambda model, _: model))
        if self.pending.ready:
            self._want()

    def _forget(self) -> None:
        self.workspace.jobs.cancel(_USES)
        self.filter.blockSignals(True)
        self.filter.clear()
        self.filter.blockSignals(False)

    def _present(self, model: ProjectModel, again: bool) -> None:
        self._model = model
        self._list_tags()

    def _list_tags(self) -> None:
        kind, colour, was = self._model.layer.kind, self.tag_colours(), self.tags.current
        title, typed = VIEWS[kind].value_name, self.filter.text().strip().casefold()
        tags = [tag for tag in in_order(self._model) if typed in title(tag).casefold()]
        shown = Column("Tag", title, chip=lambda tag: colour(kind.label(tag)))
        at = tags.index(was) if was in tags else 0
        self.tags.blockSignals(True)
        self.tags.fill([shown], tags, None if tags == self.tags.rows else at)
        self.tags.blockSignals(False)
        self._want()

    def _want(self) -> None:
        model, tag = self._model, self.tags.current
        if tag is None:
            self.strongest.say("No tag matches", "The model knows only the tags that it saw.")
        else:
            version = model.id, tuple(model.names.items())
            work = partial(_strongest, model, tag)
            self.strongest.want((self.subject.identity, tag), version, work)

    def _list(self, features: list[Feature], again: bool) -> None:
        counts = self._model.model.settings.model == "hmm"
        name = VIEWS[self._model.layer.kind].value_name(self.tags.current)
        self.heading.setText(f"What {'comes with' if counts else 'speaks most for'} {name}")
        self.caption.setText(
            "An HMM has no weights. These are the likeliest words under the tag."
            if counts
            else "A weight is added to the tag's log score wherever a token has the feature."
        )
        most = max((feature.weight for feature in features), default=1) or 1
        weight = Column(
            "Probability" if counts else "Weight",
            lambda feature: percent(feature.weight) if counts else signed(feature.weight),
            240,
            bar=lambda feature: feature.weight / most,
        )
        words = Column("Feature", lambda feature: isolated(with_shapes_named(feature.words)))
        self.table.fill([words, weight], features, None if again else 0)
        self.uses.setEnabled(bool(features))

    def _find_uses(self, feature: Feature) -> None:
        workspace, words = self.workspace, isolated(with_shapes_named(feature.words))

        def show(uses: dict[str, list[Place]]) -> None:
            if not uses:
                workspace.notices.say(f"No gold token has this feature now: {words}.")
            elif self.isVisible():
                places = [place for places in uses.values() for place in places]
                workspace.navigation.show_places(f"Gold tokens where {words}", places)

        work = partial(feature_uses, workspace.project, self._model, feature.key)
        workspace.start(Task(work, show, key=_USES, title="Finding the feature"))
