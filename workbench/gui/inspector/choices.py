"""The top of the inspector: the token, what it is tagged as, and the values to choose from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain, islice

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import QWidget

from workbench.actions.editing.allowed_features import AllowedFeatures, set_allowed
from workbench.actions.modelling.explain import by_label
from workbench.actions.modelling.list_suggestions import suggesting_list
from workbench.actions.modelling.questions import Answer
from workbench.corpus.explanations import Explanation
from workbench.corpus.records import Annotated, Layer
from workbench.corpus.sentences import NO_TAG, Sentence
from workbench.corpus.spans import NOTHING_INSIDE, levels
from workbench.corpus.wording import quoted
from workbench.gui.inspector.attributes import AttributeTable, Bundle
from workbench.gui.inspector.distribution import KEYS, DistributionBars, TagOption, TagOptions
from workbench.gui.inspector.levels import LevelChooser
from workbench.gui.inspector.painted_rows import PAD
from workbench.gui.inspector.why import Remark
from workbench.gui.inspector.wording import isolated
from workbench.gui.kinds import view_of
from workbench.gui.theme import colours, tag_colour
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.text import ElidedLabel, Label, button, set_role
from workbench.gui.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Subject:
    """The token that the inspector is about. Its sentence needn't be in the project."""

    layer: Layer
    sentence: Annotated
    index: int
    written: Sentence | None = None
    """With what its source file held."""
    part_of_speech: str | None = None
    allowed: AllowedFeatures = field(default_factory=AllowedFeatures)
    level: int = 0
    """Where spans nest, how many of those around the token to look inside."""
    following: Annotated | None = None
    """The next sentence."""

    @property
    def gold(self) -> str | None:
        """As a label."""
        kind, gold = self.layer.kind, self.sentence.gold
        value = gold[self.index]
        if not kind.per_token:
            nothing_inside = self.sentence.done or (value or "").endswith(NOTHING_INSIDE)
            deeper = [tags[self.index] for tags in levels(gold)[self.level :]]
            value = deeper[0] if deeper else kind.outside if nothing_inside else None
        return self.layer.kind.label(value) if value else None


class TokenChoices(QWidget):
    """Tags and texts are a list of bars. Features are a table of attributes."""

    value_chosen = Signal(object)
    """A `ValueChange`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._subject: Subject | None = None
        self.word, self.status = ElidedLabel(role="title"), Label(role="muted", wrap=True)
        self.status.setMinimumWidth(1)
        self.levels, self.listed = LevelChooser(), Remark("")
        self.word.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        self.word.setAccessibleName("Token")
        self.novelty = Label("new to the model", "muted")
        self.bars, self.attributes = DistributionBars(), AttributeTable()
        self.breach, allow = ElidedLabel(role="error"), button("Allow", self._allow, "link")
        allow.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._breach_line = panel(row((self.breach, 1), allow, margin=(PAD, 0)))
        head = column(row((self.word, 1), self.novelty), self.status, margin=(PAD, 0), gap=0)
        self.setLayout(
            column(
                head, self.listed, self.levels, self.bars, self.attributes, self._breach_line, gap=4
            )
        )
        self.bars.activated.connect(self._choose)
        self.attributes.value_chosen.connect(self.value_chosen)

    def show_word(self, subject: Subject) -> None:
        self.word.setText(" ".join(subject.sentence.tokens[subject.index][:200].split()))
        spans = view_of(subject.layer).spans_at(subject.sentence, subject.index)
        model = self._workspace.model
        where = subject.sentence, subject.index
        listed = subject.sentence.suggested[subject.index] and suggesting_list(
            self._workspace.project, subject.layer, model, *where
        )
        self.listed.say(
            isolated(f"{listed[1]} is suggested by the list {quoted(listed[0])}") if listed else ""
        )
        learned_nesting = model is not None and model.model.outermost is not model.model
        self.levels.setVisible(len(spans) > 1 or bool(spans and (learned_nesting or subject.level)))
        if not self.levels.isHidden():
            self.levels.show_spans(spans, subject.level)

    def show_nothing(self) -> None:
        self.status.setText("")
        self.bars.show_contents(TagOptions())
        for part in (self.novelty, self.attributes, self._breach_line):
            part.hide()

    def show_gold(self, subject: Subject) -> None:
        """With the tagset in its order, for a token that no model has tagged."""
        gold = subject.gold
        self.status.setText(f"Gold: {self._name(subject, gold)}" if gold else "Not tagged")
        set_role(self.status, "muted")
        self.novelty.hide()
        self._show_values(subject, {}, None)

    def show_answer(self, subject: Subject, answer: Answer, model_name: str) -> None:
        assert answer.explanation is not None
        kind, gold = subject.layer.kind, subject.gold
        chosen = kind.label(answer.chosen)
        says = "nothing" if chosen == NO_TAG else self._name(subject, chosen)
        if subject.level and chosen == kind.outside:
            says = "no further span"
        if gold is None:
            self.status.setText(f"{model_name or 'The model'} suggests {says}")
        else:
            verdict = "agrees" if gold == chosen else f"says {says}"
            # The table shows which features are gold, and a bundle would fill the line.
            own = "" if answer.attributes is not None else f": {self._name(subject, gold)}"
            self.status.setText(f"Gold{own}. On its own, {model_name or 'the model'} {verdict}")
        set_role(self.status, "muted" if gold in (None, chosen) else "warning")
        self.novelty.setVisible(not answer.question.model.model.knows(answer.explanation.token))
        self._show_values(subject, by_label(kind, answer.explanation.distribution), answer)

    def prepare(self, subject: Subject, explanation: Explanation) -> None:
        """This may be shown next."""
        if not view_of(subject.layer).by_attribute:
            likely = by_label(subject.layer.kind, explanation.distribution)
            self.bars.prepare(self._options(subject, likely))

    def colour_of(self, value: str) -> str:
        layer, tags = self._workspace.layer, self._workspace.tags
        if layer is None or not layer.kind.values_are_tags:
            return colours().favour
        label = layer.kind.label(value)
        return tag_colour(next((tag for tag in tags if tag.name == label), None))

    def _name(self, subject: Subject, label: str) -> str:
        kind = subject.layer.kind
        if kind.values_are_tags:
            return kind.spoken_label(label)
        return isolated(view_of(subject.layer).value_name(label))

    def _show_values(
        self, subject: Subject, likely: Mapping[str, float], answer: Answer | None
    ) -> None:
        self._subject = subject
        by_attribute, breaches = view_of(subject.layer).by_attribute, self._breaches()
        self.bars.setVisible(not by_attribute)
        self.attributes.setVisible(by_attribute)
        self._breach_line.setVisible(bool(breaches))
        self.breach.setText(f"Unusual with {subject.part_of_speech}: {', '.join(breaches)}")
        if not by_attribute:
            self.bars.show_contents(self._options(subject, likely))
            return
        bundle = Bundle(
            subject.sentence.shown[subject.index],
            gold=subject.gold is not None,
            usual=subject.allowed.usual(subject.part_of_speech),
            distributions=answer.attributes if answer else None,
            explained=(answer and answer.attribute) or "",
        )
        self.attributes.show_bundle(bundle)

    def _options(self, subject: Subject, likely: Mapping[str, float]) -> TagOptions:
        """In the order of `ranked_tags`."""
        kind, tagset = subject.layer.kind, self._workspace.tags
        tags = {tag.name: tag for tag in tagset}
        rest = (
            tag.name for tag in view_of(subject.layer).choices(tagset) if tag.name not in likely
        )
        gold = subject.gold
        options = [
            TagOption(
                name,
                kind.spoken_label(name) if kind.values_are_tags else name,
                tag_colour(tags.get(name)) if kind.values_are_tags else colours().favour,
                tags[name].description if name in tags else "",
                likely.get(name, 0.0) if likely else None,
                name == gold,
            )
            for name in islice(chain(likely, rest), KEYS)
        ]
        return TagOptions(options, numbered=kind.values_are_tags)

    def _breaches(self) -> list[str]:
        subject = self._subject
        if subject is None or not view_of(subject.layer).by_attribute:
            return []
        return subject.allowed.breaches(subject.part_of_speech, subject.gold)

    @Slot(int)
    def _choose(self, number: int) -> None:
        tag = self.bars.options[number].tag
        self.value_chosen.emit(lambda _: tag)

    def _allow(self) -> None:
        workspace, subject = self._workspace, self._subject
        if subject and (tag := subject.part_of_speech):
            for pair in self._breaches():
                workspace.edit(set_allowed, workspace.project, subject.layer, tag, pair, True)
