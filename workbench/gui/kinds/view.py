"""What the window asks of every kind of layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

from PySide6.QtCore import QRect
from PySide6.QtWidgets import QWidget

from workbench.corpus.kinds import LayerKind
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.records import Annotated, Tag
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.spans import Span
from workbench.gui.interlinear.layout import TierPainter
from workbench.gui.widgets.picker import Picker
from workbench.gui.widgets.tag_picker import pick_tag


class ValueSources(Protocol):
    """What is known of the cell under the cursor, to put an editor's choices in order."""

    def ranked(self) -> list[str]:
        """The labels that the model finds likeliest, and then the tagset."""

    def usual(self) -> list[str]:
        """The features that go with the word's part of speech, the commonest first."""

    def earlier(self) -> list[str]:
        """The gold values that the word has elsewhere, the commonest first."""


@dataclass(frozen=True, slots=True)
class EditRequest:
    """All that a kind needs to open its editor on a cell."""

    over: QWidget
    column: QRect
    """Where the word and its values are, in `over`."""
    cell: QRect
    rtl: bool
    word: str
    value: str | None
    typed: str
    """The text that opened the editor, if any did."""
    tags: Sequence[Tag]
    sources: ValueSources
    take: Callable[[ValueChange, bool], object]
    """Makes the edit, and moves the cursor on if asked to."""


@dataclass(frozen=True)
class KindView:
    """A kind of layer in the window. As written here, each token's value stands alone."""

    kind: LayerKind

    painter: ClassVar[type[TierPainter]]
    """Measures and draws the layer's tier under the words."""

    # The dialog that adds a layer

    about = ""
    without_preset = ""
    """The choice that starts such a layer with an empty tagset."""
    preset_name = ""
    """The name offered for a layer that starts from a preset."""
    own_name = ""

    # Messages

    noun = "tag"
    """What the user gives a token, as in "another tag"."""
    unit = "token"
    """What is counted: "12 gold tokens"."""
    when_deleted = "go back to unknown"
    """What that gold will do if its tag is deleted."""
    first_step = "tagged a few words"
    """What the user must have done before there is anything to train on."""
    bulk_warning = ""
    """What else may change when many search hits are tagged at once."""

    def value_name(self, value: str) -> str:
        """One of a model's values, as the inspector and the Models page name it."""
        return value

    def short_value(self, value: str) -> str:
        """A value in a line of text or a cell of a table."""
        return self.kind.label(value)

    def change_text(self, old: str, new: str) -> str:
        """What follows "would also change this word"."""
        return f"from {self.value_name(old)} to {self.value_name(new)}"

    def long_label(self, label: str) -> str:
        """A label where there is room to spell it out."""
        return label

    def transition_text(self, feature: str) -> str:
        """A feature that names neighbouring values, with each as `value_name` gives it."""
        return feature

    # Editing

    free_text = False
    """Whether any text can be a value, so that input methods are wanted."""

    by_attribute = False
    """Whether a value is a bundle, whose attributes are checked and explained one by one."""

    def open_editor(self, request: EditRequest) -> Picker:
        """As written here, a type-ahead over the tagset with the most likely tags first."""
        tags = {tag.name: tag for tag in self.choices(request.tags)}
        ranked = request.sources.ranked()
        likely = [name for name in ranked if name in tags and name != self.kind.outside]
        return pick_tag(
            request.over,
            [tags[name] for name in dict.fromkeys([*likely, *tags])],
            lambda name: request.take(lambda _: name, True),
            anchor=request.column,
            typed=request.typed,
            allow_new=True,
            spoken=self.kind.spoken_label,
        )

    def choices(self, tags: Sequence[Tag]) -> list[Tag]:
        """All that the user can choose, given the layer's tagset."""
        return list(tags)

    def hints(self, has_model: bool) -> list[str]:
        """The main keys, for the status line."""
        return [
            "1–9 choose",
            "/ or letters find a tag",
            *([] if has_model else ["Enter next sentence"]),
        ]

    def spans_at(self, sentence: Annotated, token: int) -> list[Span]:
        """Those that the cursor can pick at a token, from the outside in."""
        return []

    def whole_units(self, sentence: Annotated, tokens: range) -> range:
        """The tokens that a key acts on when these are selected."""
        return tokens

    def waits_for_enter(self, sentence: Annotated) -> bool:
        """Whether the cursor stays in the sentence after an edit of its last token."""
        return False

    # Review

    column_width = 96
    """Of a table's column of values, in pixels."""

    def disputed(self, values: Tags, others: Tags, words: Tokens = ()) -> str:
        """One side of a dispute in a few words, told apart from the other side."""
        return self.kind.spoken_label(self.kind.describe(values, words))

    def differing(self, values: Tags, others: Tags) -> range:
        """The tokens of a dispute on which its two sides differ."""
        return range(len(values))

    def brief(self, side: str) -> str:
        """What `disputed` gave, for a column that has no room for it."""
        return side

    def main_label(self, values: Tags, others: Tags) -> str:
        """The label whose colour stands for one side of a dispute."""
        return self.kind.describe(values)

    def agreement_figures(self, kappa: str, same: str, f1: str) -> list[tuple[str, str]]:
        """The two figures that say how far two annotators agree, each with its name."""
        return [(kappa, "Cohen's kappa"), (same, "the same tag")]
