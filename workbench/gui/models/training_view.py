"""How a model was trained: its settings, its time, and its curves beside those of others."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QMenu, QStackedWidget

from workbench.actions.modelling.held_out import ENOUGH_GOLD
from workbench.corpus.progress import Step
from workbench.corpus.wording import counted, quoted
from workbench.gui.models.line_plot import LinePlot, Series, side_by_side
from workbench.gui.models.model_list import duration, score_line, when
from workbench.gui.models.pictures import Picture
from workbench.gui.models.view import ListedModel, ModelView
from workbench.gui.theme import MARGIN
from workbench.gui.train_dialog.option_form import applies, shown_value
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.text import Label, button, menu_text
from workbench.gui.workspace import Workspace
from workbench.tagging.encoder.catalogue import short_name
from workbench.tagging.settings import OPTIONS

_MOST_OVERLAID = 6


class TrainingView(ModelView):
    title = "Training"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._overlaid: set[int] = set()
        self._drawn: object = None
        self.facts = {title: Label(wrap=True) for title in ("Trained", "Score", "Settings")}
        form = QFormLayout(horizontalSpacing=MARGIN, verticalSpacing=5)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for title, label in self.facts.items():
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            name = Label(title, "muted")
            name.setAlignment(Qt.AlignmentFlag.AlignTop)
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            form.addRow(name, label)
        self.again = button("Train with these settings…", self._train_again)
        self.overlay = button("Overlay", lambda: None, icon_name="chart-multiline")
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_others)
        self.overlay.setMenu(self.menu)
        self.across = QComboBox()
        self.across.setAccessibleName("Horizontal axis")
        self.across.addItems(["By pass", "By time"])
        self.across.currentIndexChanged.connect(self._draw)
        self.save = self.save_button()
        self.loss, self.score = LinePlot("Loss", falling=True), LinePlot("Held-out score")
        self.caption = Label(role="muted", wrap=True)
        self.empty = EmptyState("chart-line")
        self._plots = QStackedWidget()
        both = row((self.loss, 1), (self.score, 1))
        self._plots.addWidget(panel(column((both, 1), self.caption)))
        self._plots.addWidget(self.empty)
        controls = row(self.overlay, self.across, None, self.again, self.save)
        self.setLayout(column(form, 4, controls, (self._plots, 1)))

    def refresh(self) -> None:
        entry = self.subject.entry
        facts, trained = entry.facts, when(entry.stored.created)
        scored = settings = "Not known: the details of this model are damaged."
        if facts.settings:
            gold = counted(facts.tokens, "gold token"), counted(facts.sentences, "sentence")
            trained += f", in {duration(facts.seconds)}, on {' in '.join(gold)}"
            scored = score_line(facts)
            if facts.score is None:
                scored = (
                    "Nothing was held out. Put tagged sentences in the dev set, or tag "
                    f"{ENOUGH_GOLD}. The learning curve gives an estimate meanwhile."
                )
            values = {option.name: getattr(facts.settings, option.name) for option in OPTIONS}
            settings = "  ·  ".join(
                f"{option.title}: {shown_value(option, value, 4)}".replace(" ", "\xa0")
                for option in OPTIONS
                if (value := values[option.name]) is not None
                and applies(option, values, self.subject.layer.kind)
            )
            if read := [each.name for each in entry.stored.inputs]:
                settings += f"  ·  Earlier layers: {', '.join(read)}"
            if facts.settings.encoder:
                settings += f"  ·  Encoder: {short_name(facts.settings.encoder)}"
        for label, text in zip(self.facts.values(), (trained, scored, settings), strict=True):
            label.setText(text)
        self.again.setEnabled(facts.settings is not None)
        self._draw()

    def picture(self) -> Picture | None:
        plots = [plot for plot in (self.loss, self.score) if plot.lines]
        title = f"Training of {self.subject.name}"
        return side_by_side(title, self.caption.text(), plots) if self.loss.lines else None

    def _others(self) -> list[ListedModel]:
        return [e for e in self.subject.entries if e is not self.subject.entry and e.facts.steps]

    def _list_others(self) -> None:
        self.menu.clear()
        others = self._others()
        newest = {entry.identity for entry in others[:_MOST_OVERLAID]}
        every = "All" if len(others) <= _MOST_OVERLAID else f"The newest {_MOST_OVERLAID}"
        self.menu.addAction(every, partial(self._overlay, newest | {self.subject.entry.identity}))
        self.menu.addAction("None", partial(self._overlay, set()))
        self.menu.addSeparator()
        for entry in others:
            toggled = partial(self._overlay, self._overlaid ^ {entry.identity})
            action = self.menu.addAction(menu_text(entry.stored.name[:60]), toggled)
            action.setCheckable(True)
            action.setChecked(entry.identity in self._overlaid)

    def _overlay(self, identities: set[int]) -> None:
        self._overlaid = identities
        self._draw()

    def _draw(self) -> None:
        entry, by_time = self.subject.entry, self.across.currentIndex() == 1
        shown = [entry, *(other for other in self._others() if other.identity in self._overlaid)]
        self.overlay.setEnabled(bool(self._others()))
        state = [(each.stored.id, each.stored.name) for each in shown], by_time
        if state == self._drawn:
            return
        self._drawn = state

        def lines(value: Callable[[Step], float | None]) -> list[Series]:
            made = []
            for look, each in enumerate(shown):
                steps = [(step, y) for step in each.facts.steps if (y := value(step)) is not None]
                x = [step.seconds if by_time else step.number for step, _ in steps]
                made.append(Series(each.stored.name, x, [y for _, y in steps], look))
            return [line for line in made if line.y]

        losses = [line for line in lines(lambda step: step.loss) if _has_passes(shown[line.look])]
        self.loss.draw(losses, named=len(shown) > 1)
        scores = lines(lambda step: None if step.held_out is None else 100 * step.held_out)
        self.score.draw(scores, named=len(shown) > 1)
        measure = self.subject.layer.kind.measure
        for plot, title in ((self.loss, "Loss per token"), (self.score, f"Held-out {measure} (%)")):
            plot.label_axis("left", title)
            plot.label_axis("bottom", "Seconds" if by_time else "Pass")
        self.score.setVisible(bool(scores))
        self.caption.setText(_caption([shown[line.look] for line in scores], len(self.loss.lines)))
        why = "An HMM only counts, so there are no passes to plot." if entry.facts.steps else ""
        self.empty.say("This model has no loss curve", why)
        self._plots.setCurrentIndex(0 if self.loss.lines else 1)
        for control in (self.save, self.across):
            control.setEnabled(bool(self.loss.lines))

    def _train_again(self) -> None:
        if settings := self.subject.entry.facts.settings:
            self.train_with(settings)


def _has_passes(entry: ListedModel) -> bool:
    settings = entry.facts.settings
    return settings is not None and (settings.model != "hmm" or bool(settings.baum_welch))


def _caption(scored: list[ListedModel], losses: int) -> str:
    words = ["Loss is measured on the training gold."]
    if losses > 1:
        words.append("Losses can be compared only for models of one kind with the same gold.")
    where: dict[str, list[str]] = {}
    for entry in scored:
        where.setdefault(entry.facts.measured_on, []).append(quoted(entry.stored.name))
    for place, names in where.items():
        whose = f" of {', '.join(names)}" if len(where) > 1 else ""
        words.append(f"The score{whose} is measured on {place}.")
    return " ".join(words)
