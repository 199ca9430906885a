"""The inspector's panel, which follows a canvas's cursor."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

from PySide6.QtCore import QSize, Qt, QTimer, Signal, Slot
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QTabBar, QWidget

from workbench.actions.editing.origins import origin_shown
from workbench.actions.modelling.feature_uses import feature_uses
from workbench.actions.modelling.questions import Answer, Question, Topic
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.explanations import Term
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.records import Place, Tag
from workbench.gui.commands import Command
from workbench.gui.idle import IdleWork
from workbench.gui.inspector.advice import advice_without_model
from workbench.gui.inspector.choices import Subject, TokenChoices
from workbench.gui.inspector.examples import ExampleList
from workbench.gui.inspector.lattice import LatticeView
from workbench.gui.inspector.nbest import SequenceList
from workbench.gui.inspector.next_questions import next_questions
from workbench.gui.inspector.painted_rows import PAD
from workbench.gui.inspector.question_queue import QuestionQueue
from workbench.gui.inspector.scroll_areas import beside_bar, scrolling
from workbench.gui.inspector.source_facts import SourceFacts
from workbench.gui.inspector.why import Remark, WhyView
from workbench.gui.inspector.wording import isolated, path_note
from workbench.gui.jobs import Task
from workbench.gui.notices import Action
from workbench.gui.theme import MARGIN, colours
from workbench.gui.widgets.boxes import Steady, column, panel, row, settle_layouts
from workbench.gui.widgets.empty import EmptyState
from workbench.gui.workspace import Workspace

_WAIT_MILLISECONDS = 150  # before a slow answer is said to be on its way
_NOT_ENCODED = (
    "The encoder hasn't read this sentence yet. Its suggestions and their reasons will follow, "
    "and you can tag it meanwhile."
)
_BLIND = "No suggestion is shown in this sentence, so that it can score the model fairly."


class Inspector(QWidget):
    """A token's likely values, and why the model chose one of them."""

    value_chosen = Signal(object)
    """A `ValueChange` for the token that is shown."""
    editor_wanted = Signal()
    similar_wanted = Signal()
    level_chosen = Signal(int)
    """The user asked about another of the spans that the token is in."""
    token_chosen = Signal(int)
    """The user asked about another token of the sentence. The cursor should move there."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        # Or each key would also paint the background of every widget that this one is in.
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setObjectName("inspector")
        self.setAccessibleName("Inspector")
        self._workspace = workspace
        self._questions = QuestionQueue(workspace, self._take_answer)
        self.ahead = IdleWork(workspace)
        self._subject: Subject | None = None
        self._against: str | None = None
        self._attribute: str | None = None
        self._tagset: tuple[Tag, ...] = ()
        self.answer: Answer | None = None
        """What is shown about the present token, if a model has had its say."""
        self._build()
        self._renewer = QTimer(self, singleShot=True, interval=0)
        self._renewer.timeout.connect(self._renew)
        self._wait = QTimer(self, singleShot=True, interval=_WAIT_MILLISECONDS)
        self._wait.timeout.connect(self._show_waiting)
        self.choices.value_chosen.connect(self._choose)
        self.choices.attributes.editor_wanted.connect(self.editor_wanted)
        self.choices.attributes.attribute_chosen.connect(self._ask_about)
        self.choices.levels.activated.connect(self.level_chosen)
        self.tabs.currentChanged.connect(self._renew)
        self.hold_gold.toggled.connect(self._renew)
        self.why.against_chosen.connect(partial(self._ask_why_not, None))
        self.why.terms.term_chosen.connect(self._list_uses)
        self.lattice.cell_chosen.connect(self._ask_why_not)
        self.lattice.columns_changed.connect(self._caption_lattice)
        self.sequences.change_chosen.connect(self._ask_why_not)
        self._count_models()
        workspace.models_changed.connect(self._count_models)
        workspace.training.changed.connect(self._advise)
        self._renew()

    def show_token(self, subject: Subject | None) -> None:
        before, self._subject = self._subject, subject
        if not (before and subject and _place(before) == _place(subject)):
            self._against = self._attribute = None
        elif _evidence(before) == _evidence(subject) and self._is_current():
            return
        self._renew()

    def commands(self) -> list[Command]:
        answered = partial(Command, group="View", enabled=lambda: self.answer is not None)
        asked = partial(answered, enabled=lambda: bool(self.answer or self._questions.waiting))
        return [
            answered("Why not another tag…", self._choose_against, "Ctrl+R", divided=True),
            asked("Reasons, lattice or sequences", self._next_view, "Ctrl+Shift+R"),
        ]

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 280)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colours().window)

    def showEvent(self, event: QShowEvent) -> None:
        self._renewer.start()

    def _build(self) -> None:
        self.choices = TokenChoices(self._workspace)
        self.note = Remark("warning")
        self.tabs = QTabBar(expanding=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setAccessibleName("Views of the explanation")
        self.examples = ExampleList(self._workspace)
        self.why = WhyView(self.choices.colour_of, self.examples)
        self.lattice = LatticeView()
        self.caption = Remark()
        self.sequences = SequenceList(self.choices.colour_of)
        self.hold_gold = QCheckBox("Keep to the other gold tags")
        self.hold_gold.setChecked(True)
        self.hold_gold.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.origin = Remark()
        self.facts = SourceFacts()
        self.advice = EmptyState("lightbulb-on-outline")
        self.empty = EmptyState("cursor-text")
        for state in (self.advice, self.empty):  # A click leaves the keys with the canvas.
            state.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        about = Remark()
        about.say("The likeliest taggings of the whole sentence, shown where they differ.")
        self._views = QStackedWidget()
        for title, view in (
            ("Why", scrolling(self.why)),
            ("Lattice", panel(beside_bar((self.lattice, 1), self.caption))),
            ("Sequences", scrolling(panel(column(about, self.sequences, None, gap=4)))),
        ):
            self.tabs.addTab(title)
            self._views.addWidget(view)
        self._views.addWidget(self.advice)
        hold = row(self.hold_gold, margin=(PAD, 0))
        above = beside_bar(Steady(self.choices), self.note, self.tabs)
        below = beside_bar(hold, self.origin, self.facts)
        body = column(above, (self._views, 1), below, gap=4)
        body.setContentsMargins(MARGIN - PAD, MARGIN // 2, 0, MARGIN // 2)
        self._body = panel(body)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._body)
        self._pages.addWidget(self.empty)
        self.setLayout(column(self._pages))

    def _is_current(self) -> bool:
        question = self._questions.waiting or (self.answer.question if self.answer else None)
        same_tags = self._tagset is self._workspace.tags
        return question is not None and question.model is self._workspace.model and same_tags

    @Slot()
    def _count_models(self) -> None:
        """A model is named if the user has others to mistake it for."""
        models = self._workspace.project.models
        self._with_several = {
            layer.id
            for layer in self._workspace.shown
            if sum(not model.automatic for model in models.on(layer)) > 1
        }
        self._renewer.start()

    @Slot()
    def _advise(self) -> None:
        if self._workspace.model is None:
            self._renewer.start()

    @Slot()
    def _renew(self) -> None:
        workspace, subject, model = self._workspace, self._subject, self._workspace.model
        if workspace.project.closed:
            return
        self._renewer.stop()
        self.answer = None
        self._questions.ask(None)
        self.ahead.stop()
        self.examples.follow(None)
        if self._tagset is not workspace.tags:
            self._tagset, self._against = workspace.tags, None
        if workspace.layer is None:
            add = "Add a layer…", workspace.require_layer
            self._show_empty(
                "No layer yet",
                "A layer holds tags, spans, features, lemmas or glosses.",
                add,
            )
        elif subject is None or subject.layer != workspace.layer:
            advice = "Put the cursor on a token to see why it has its tag."
            self._show_empty("No token chosen", advice)
        else:
            self._pages.setCurrentWidget(self._body)
            self.choices.show_word(subject)
            self.facts.show_facts(subject.written, subject.index)
            token = subject.layer, subject.sentence, subject.index
            with suppress(WorkbenchError):  # The canvas reports a project that can't be read.
                self.origin.say(origin_shown(workspace.project, *token))
            if subject.sentence.blind:
                self._show_gold(subject, "Blind check", _BLIND)
                return
            if model is None:
                self._show_gold(subject, *advice_without_model(workspace, subject.layer))
                return
            # The lattice and the n-best list are of tags. Other values are too many and too long.
            topic = Topic(self.tabs.currentIndex() if subject.layer.kind.values_are_tags else 0)
            where, hold = (subject.sentence, subject.index), self.hold_gold.isChecked()
            self._questions.ask(
                Question(model, *where, self._against, topic, hold, self._attribute, subject.level)
            )
            if self.answer is None:
                # What is on screen is about another token. It stays a moment, to avoid flicker.
                self._wait.start()

    def _show_empty(self, title: str, advice: str, action: Action | None = None) -> None:
        self.empty.say(title, advice, action)
        self._pages.setCurrentWidget(self.empty)

    def _show_advice(self, title: str, advice: str = "", action: Action | None = None) -> None:
        self.advice.say(title, advice, action)
        self._views.setCurrentWidget(self.advice)
        for part in (self.note, self.hold_gold):
            part.hide()

    def _show_gold(
        self, subject: Subject, title: str, advice: str, action: Action | None = None
    ) -> None:
        self.choices.show_gold(subject)
        self.tabs.hide()
        self._show_advice(title, advice, action)
        if self.isVisible():
            settle_layouts()

    @Slot()
    def _show_waiting(self) -> None:
        if self._questions.waiting:
            self.choices.show_nothing()
            self._show_advice("Working it out…")

    def _take_answer(self, answer: Answer) -> None:
        self._show_answer(answer)
        settle_layouts()

    def _show_answer(self, answer: Answer) -> None:
        question, explanation, subject = answer.question, answer.explanation, self._subject
        if subject is None or subject.layer != self._workspace.layer:
            return
        if answer.not_encoded:
            self._show_gold(subject, "Not encoded yet", _NOT_ENCODED)
            return
        if answer.no_suggestion:
            self._show_gold(subject, "No suggestion", isolated(answer.problem))
            return
        if explanation is None and question.level:
            self._show_gold(subject, "Nothing to explain at this level", isolated(answer.problem))
            return
        if explanation is None:
            self.choices.show_nothing()
            self._show_advice("This can't be explained", answer.problem)
            return
        self.answer = answer
        if question.quick:
            self.ahead.start(self._prepare_next(answer, subject))
        kind, sentence = subject.layer.kind, question.sentence
        name = question.model.stored.name if subject.layer.id in self._with_several else ""
        self.choices.show_answer(subject, answer, name)
        self.note.say(path_note(kind, explanation) if kind.values_are_tags else "")
        self.tabs.setVisible(kind.values_are_tags)
        self._views.setCurrentIndex(question.topic)
        other_gold = any(kind.known_around(sentence.gold, question.index))
        self.hold_gold.setVisible(other_gold and question.topic is not Topic.WHY)
        if answer.lattice:
            alternative = explanation.alternative if question.hold_gold or not other_gold else ()
            self.lattice.show_lattice(kind, answer.lattice, question.index, alternative)
        elif question.topic is Topic.SEQUENCES:
            self.sequences.show_sequences(kind, sentence.tokens, answer.sequences)
        else:
            self.examples.follow(answer)
            self.why.show_answer(answer, explanation)

    def _prepare_next(self, answer: Answer, subject: Subject) -> Iterator[None]:
        """Work out and paint what the likeliest keys would show."""
        for found in self._questions.answer_ahead(next_questions(answer, subject.following)):
            yield
            assert found.explanation is not None
            asked = found.question
            then = replace(subject, sentence=asked.sentence, index=asked.index, level=0)
            self.choices.prepare(then, found.explanation)
            yield
            if asked.topic is Topic.WHY:
                self.why.terms.prepare(self.why.terms.reasons_in(found))
                yield

    @Slot()
    def _caption_lattice(self) -> None:
        shown = len(self.lattice.columns)
        total = len(self.lattice.lattice.tags) if self.lattice.lattice else 0
        part = f"{shown} of {total:,} tags. " if shown < total else ""
        self.caption.say(f"{part}Line: best path. Dashes: the alternative.")

    @Slot(object)
    def _choose(self, change: ValueChange) -> None:
        if self._questions.waiting is None:
            self.value_chosen.emit(change)

    @Slot(str)
    def _ask_about(self, attribute: str) -> None:
        self._attribute, self._against = attribute, None
        self._renew()

    def _ask_why_not(self, index: int | None, tag: str) -> None:
        """About another token of the sentence, or with `None` the present one."""
        if self.answer is None or (before := self._subject) is None:
            return
        self._subject = before if index is None else replace(before, index=index)
        self._against = tag
        if self.answer.question.topic is Topic.WHY:
            self._renew()
        else:
            self.tabs.setCurrentIndex(Topic.WHY)
        if index not in (None, before.index):
            self.token_chosen.emit(index)

    def _choose_against(self) -> None:
        if self.tabs.isVisible():
            self.tabs.setCurrentIndex(Topic.WHY)
        if self.answer:
            self.why.choose_against()

    def _next_view(self) -> None:
        if not self.tabs.isHidden() or self._questions.waiting:
            self.tabs.setCurrentIndex((self.tabs.currentIndex() + 1) % len(Topic))

    @Slot(object)
    def _list_uses(self, term: Term) -> None:
        workspace = self._workspace
        if self.answer is None or term.key is None:
            return
        if term is self.answer.encoder_term:
            self.similar_wanted.emit()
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


def _place(subject: Subject) -> object:
    return subject.layer, subject.sentence.id, subject.sentence.tokens, subject.index, subject.level


def _evidence(subject: Subject) -> object:
    """All that its explanation and its choices rest on, but for the model."""
    seen = subject.sentence
    return seen.gold, seen.blind, seen.earlier, subject.allowed, subject.part_of_speech
