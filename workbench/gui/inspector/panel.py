"""The inspector's panel, which follows a canvas's cursor."""

from functools import partial
from itertools import chain, islice

from PySide6.QtCore import QSize, Qt, QTimer, Signal, Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QScrollArea, QStackedWidget, QTabBar, QWidget

from workbench.actions.modelling.explain import by_label
from workbench.actions.modelling.feature_uses import feature_uses
from workbench.actions.modelling.questions import Answer, Question, Topic
from workbench.corpus.explanations import Explanation, Term
from workbench.corpus.records import Annotated, Place, Tag
from workbench.gui.commands import Command
from workbench.gui.inspector.distribution import KEYS, DistributionBars, TagOption
from workbench.gui.inspector.lattice import LatticeView
from workbench.gui.inspector.nbest import SequenceList
from workbench.gui.inspector.painted_rows import PAD
from workbench.gui.inspector.question_queue import QuestionQueue
from workbench.gui.inspector.why import Remark, WhyView
from workbench.gui.inspector.wording import isolated, path_note, sentence_probability
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.notices import Action
from workbench.gui.theme import MARGIN, tag_colour
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.widgets.text import ElidedLabel, Label, set_role
from workbench.gui.workspace import Workspace

_WAIT_MILLISECONDS = 150  # before a slow answer is said to be on its way


class Inspector(QWidget):
    """A token's likely tags, and why the model chose one of them."""

    tag_chosen = Signal(str)
    """For the token that is shown: a tag, or on a span layer a type or `OUTSIDE`."""
    token_chosen = Signal(int)
    """The user asked about another token of the sentence. The cursor should move there."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        set_role(self, "panel")
        self.setAccessibleName("Inspector")
        self._workspace = workspace
        self._questions = QuestionQueue(workspace, self._show_answer)
        self._sentence: Annotated | None = None
        self._index = 0
        self._against: str | None = None
        self._listed: tuple[Tag, ...] = ()
        self._tags: dict[str, Tag] = {}
        self.answer: Answer | None = None
        """What is shown about the present token, if a model has had its say."""
        self._build()
        self._renewer = QTimer(self, singleShot=True, interval=0)
        self._renewer.timeout.connect(self._renew)
        self._wait = QTimer(self, singleShot=True, interval=_WAIT_MILLISECONDS)
        self._wait.timeout.connect(self._show_waiting)
        self.bars.activated.connect(self._choose_tag)
        self.tabs.currentChanged.connect(self._renew)
        self.hold_gold.toggled.connect(self._renew)
        self.why.against_chosen.connect(lambda tag: self._ask_why_not(self._index, tag))
        self.why.terms.term_chosen.connect(self._list_uses)
        self.lattice.cell_chosen.connect(self._ask_why_not)
        self.lattice.columns_changed.connect(self._caption_lattice)
        self.sequences.change_chosen.connect(self._ask_why_not)
        self._count_models()
        workspace.models_changed.connect(self._count_models)
        workspace.training.changed.connect(self._advise)
        workspace.layer_changed.connect(self._forget)
        self._renew()

    def show_token(self, annotated: Annotated | None, index: int) -> None:
        """The sentence needn't be in the project."""
        before = self._sentence
        if not (before and annotated and (before.tokens, self._index) == (annotated.tokens, index)):
            self._against = None
        elif before.gold == annotated.gold and self._is_current():
            return
        self._sentence, self._index = annotated, index
        self._renew()

    def commands(self) -> list[Command]:
        answered = partial(Command, group="Topic", enabled=lambda: self.answer is not None)
        asked = partial(answered, enabled=lambda: bool(self.answer or self._questions.waiting))
        return [
            answered("Why not another tag…", self._choose_against, "Ctrl+R", divided=True),
            asked("Reasons, lattice or sequences", self._next_view, "Ctrl+Shift+R"),
        ]

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 280)

    def showEvent(self, event: QShowEvent) -> None:
        self._renewer.start()

    def _build(self) -> None:
        self.word, self.status = ElidedLabel(role="title"), ElidedLabel(role="muted")
        self.word.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        self.word.setAccessibleName("Token")
        self.novelty = Label("new to the model", "muted")
        self.bars = DistributionBars()
        self.note = Remark("warning")
        self.tabs = QTabBar(expanding=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setAccessibleName("Views of the explanation")
        self.why = WhyView(self._colour_of)
        self.lattice = LatticeView()
        self.caption = Remark()
        self.sequences = SequenceList(self._colour_of)
        self.hold_gold = QCheckBox("Keep to the other gold tags")
        self.hold_gold.setChecked(True)
        self.hold_gold.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.advice = EmptyState("lightbulb-on-outline")
        self.empty = EmptyState("cursor-text")
        about = Remark()
        about.say("The likeliest taggings of the whole sentence, shown where they differ.")
        self._views = QStackedWidget()
        for title, view in (
            ("Why", _scrolling(self.why)),
            ("Lattice", panel(column((self.lattice, 1), self.caption, gap=4))),
            ("Sequences", _scrolling(panel(column(about, self.sequences, None, gap=4)))),
        ):
            self.tabs.addTab(title)
            self._views.addWidget(view)
        self._views.addWidget(self.advice)
        head = column(row((self.word, 1), self.novelty), self.status, margin=(PAD, 0), gap=0)
        hold = row(self.hold_gold, margin=(PAD, 0))
        parts = head, self.bars, self.note, self.tabs, (self._views, 1), hold
        self._body = panel(column(*parts, margin=(MARGIN - PAD, MARGIN // 2), gap=4))
        self._pages = QStackedWidget()
        self._pages.addWidget(self._body)
        self._pages.addWidget(self.empty)
        self.setLayout(column(self._pages))

    def _is_current(self) -> bool:
        question = self._questions.waiting or (self.answer.question if self.answer else None)
        same_tags = self._listed is self._workspace.tags
        return question is not None and question.model is self._workspace.model and same_tags

    @Slot()
    def _count_models(self) -> None:
        """A model is named if the user has others to mistake it for."""
        project, layer = self._workspace.project, self._workspace.layer
        stored = project.models.on(layer) if layer else []
        self._several = sum(not model.automatic for model in stored) > 1
        self._renewer.start()

    @Slot()
    def _advise(self) -> None:
        if self._workspace.model is None:
            self._renewer.start()

    @Slot()
    def _forget(self) -> None:
        """The sentence's gold is another layer's."""
        self.show_token(None, 0)

    @Slot()
    def _renew(self) -> None:
        workspace, sentence, model = self._workspace, self._sentence, self._workspace.model
        if workspace.project.closed:
            return
        self._renewer.stop()
        self.answer = None
        self._questions.ask(None)
        if self._listed is not workspace.tags:
            self._listed, self._against = workspace.tags, None
            self._tags = {tag.name: tag for tag in self._listed}
        if workspace.layer is None:
            add = "Add a layer…", workspace.require_layer
            self._show_empty("No layer yet", "A layer holds one kind of tag or span.", add)
        elif sentence is None or not 0 <= self._index < len(sentence.tokens):
            self._show_empty(
                "No token chosen", "Put the cursor on a token to see why it has its tag."
            )
        else:
            self._pages.setCurrentWidget(self._body)
            self.word.setText(" ".join(sentence.tokens[self._index][:200].split()))
            if model is None:
                self._show_tagset()
                return
            topic, hold = Topic(self.tabs.currentIndex()), self.hold_gold.isChecked()
            self._questions.ask(Question(model, sentence, self._index, self._against, topic, hold))
            if self.answer is None:
                # What is on screen is about another token. It stays a moment, to avoid flicker.
                self._wait.start()

    def _show_empty(self, title: str, advice: str, action: Action | None = None) -> None:
        self.empty.say(title, advice, action)
        self._pages.setCurrentWidget(self.empty)

    def _show_advice(self, title: str, advice: str = "", action: Action | None = None) -> None:
        self.advice.say(title, advice, action)
        self._views.setCurrentWidget(self.advice)
        for part in (self.note, self.novelty, self.hold_gold):
            part.hide()

    def _show_untagged(self) -> None:
        """The tagset in its order, for a token that no model has tagged."""
        workspace, gold = self._workspace, self._gold()
        assert workspace.layer is not None
        self.status.setText(
            f"Gold: {workspace.layer.kind.spoken_label(gold)}" if gold else "Not tagged"
        )
        self.bars.show_options(self._options({}))
        self.tabs.hide()

    def _show_tagset(self) -> None:
        workspace = self._workspace
        assert workspace.layer is not None
        self._show_untagged()
        if workspace.suggesting.newest is not None:
            advice = "Its suggestions and reasons begin with the next sentence."
            self._show_advice("The first model is ready", advice)
        elif workspace.training.running:
            advice = "The model's reasons will appear here. You can go on tagging meanwhile."
            self._show_advice("Training…", advice)
        elif workspace.project.models.active_id(workspace.layer) is not None:
            self._show_advice(
                "The model isn't ready", "Its reasons appear here once it has loaded."
            )
        elif not workspace.tags:
            edit = "Open the tagset", partial(workspace.navigation.show_page, "Tagset")
            self._show_advice("No tags yet", "Type a tag's name to add it, or take a preset.", edit)
        elif workspace.training.keeps_learning:
            advice = "Keep learning is on. Finish a sentence, and the first model follows."
            self._show_advice("No model yet", advice)
        else:
            advice = "Tag a few sentences and train. The model's reasons then appear here."
            self._show_advice("No model yet", advice, ("Train", workspace.train))

    @Slot()
    def _show_waiting(self) -> None:
        if self._questions.waiting:
            self.status.setText("")
            self.bars.show_options(())
            self._show_advice("Working it out…")

    def _show_answer(self, answer: Answer) -> None:
        question, explanation = answer.question, answer.explanation
        if answer.impossible:
            self._show_untagged()
            self._show_advice("No suggestion", isolated(answer.problem))
            return
        if explanation is None:
            self.status.setText("")
            self.bars.show_options(())
            self._show_advice("This can't be explained", answer.problem)
            return
        self.answer = answer
        kind, sentence = question.model.layer.kind, question.sentence
        self.novelty.setVisible(not question.model.model.knows(explanation.token))
        self._show_status(explanation)
        self.bars.show_options(self._options(by_label(kind, explanation.distribution)))
        self.note.say(path_note(kind, explanation))
        self.tabs.show()
        self._views.setCurrentIndex(question.topic)
        other_gold = any(kind.known_around(sentence.gold, question.index))
        self.hold_gold.setVisible(other_gold and question.topic is not Topic.WHY)
        if answer.lattice:
            alternative = explanation.alternative if question.hold_gold or not other_gold else ()
            self.lattice.show_lattice(kind, answer.lattice, question.index, alternative)
        elif question.topic is Topic.SEQUENCES:
            self.sequences.show_sequences(kind, sentence.tokens, answer.sequences)
        else:
            self.why.show_explanation(kind, sentence.tokens, explanation, answer.refused)
            logs = answer.log_probabilities
            self.why.probability.say(sentence_probability(*logs) if logs else "")

    def _show_status(self, explanation: Explanation) -> None:
        assert self._workspace.layer is not None
        kind, gold = self._workspace.layer.kind, self._gold()
        chosen = kind.label(explanation.tag)
        says, model = kind.spoken_label(chosen), self._workspace.model
        name = model.stored.name if model and self._several else ""
        if gold is None:
            self.status.setText(f"{name or 'The model'} suggests {says}")
        else:
            verdict = "agrees" if gold == chosen else f"says {says}"
            self.status.setText(
                f"Gold: {kind.spoken_label(gold)}. Without it, {name or 'the model'} {verdict}"
            )
        set_role(self.status, "muted" if gold in (None, chosen) else "warning")

    def _gold(self) -> str | None:
        layer, tag = self._workspace.layer, self._sentence and self._sentence.gold[self._index]
        return layer.kind.label(tag) if layer and tag else None

    def _options(self, likely: dict[str, float]) -> list[TagOption]:
        """In the order of `ranked_tags`."""
        assert self._workspace.layer is not None
        rest = (tag.name for tag in view_of(self._workspace.layer).choices(self._listed))
        names = islice(chain(likely, (name for name in rest if name not in likely)), KEYS)
        gold, options = self._gold(), []
        for name in names:
            tag, shown = self._tags.get(name), self._workspace.layer.kind.spoken_label(name)
            description, share = (
                tag.description if tag else "",
                likely.get(name, 0.0) if likely else None,
            )
            options.append(
                TagOption(name, shown, tag_colour(tag), description, share, name == gold)
            )
        return options

    def _colour_of(self, tag: str) -> str:
        layer = self._workspace.layer
        return tag_colour(self._tags.get(layer.kind.label(tag)) if layer else None)

    @Slot()
    def _caption_lattice(self) -> None:
        shown, total = (
            len(self.lattice.columns),
            len(self.lattice.lattice.tags) if self.lattice.lattice else 0,
        )
        part = f"{shown} of {total:,} tags. " if shown < total else ""
        self.caption.say(f"{part}Line: best path. Dashes: the alternative.")

    @Slot(int)
    def _choose_tag(self, number: int) -> None:
        if self._questions.waiting is None:
            self.tag_chosen.emit(self.bars.options[number].tag)

    @Slot(int, str)
    def _ask_why_not(self, index: int, tag: str) -> None:
        if self.answer is None:
            return
        moved, self._index, self._against = index != self._index, index, tag
        if self.tabs.currentIndex() == Topic.WHY:
            self._renew()
        else:
            self.tabs.setCurrentIndex(Topic.WHY)
        if moved:
            self.token_chosen.emit(index)

    def _choose_against(self) -> None:
        self.tabs.setCurrentIndex(Topic.WHY)
        if self.answer:
            self.why.choose_against()

    def _next_view(self) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + 1) % len(Topic))

    @Slot(object)
    def _list_uses(self, term: Term) -> None:
        workspace = self._workspace
        if self.answer is None or term.key is None:
            return
        model = self.answer.question.model

        def show(uses: dict[str, list[Place]]) -> None:
            if workspace.layer is None or workspace.layer.id != model.layer.id:
                return
            if uses:
                places = list(chain.from_iterable(uses.values()))
                workspace.navigation.show_places(
                    isolated(f"Gold tokens where {term.feature}"), places
                )
            else:
                workspace.notices.say(
                    isolated(f"No gold token has this feature now: {term.feature}.")
                )

        work = partial(feature_uses, workspace.project, model, term.key)
        workspace.start(Task(work, show, key="feature uses", title="Finding the feature"))


def _scrolling(contents: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(contents)
    return area
