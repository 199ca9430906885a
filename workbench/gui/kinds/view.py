"""What the window asks of every kind of layer."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.corpus.kinds import LayerKind
from workbench.corpus.records import Annotated, Tag
from workbench.corpus.sentences import Tags
from workbench.gui.interlinear.layout import RowPainter


@dataclass(frozen=True)
class KindView:
    """A kind of layer in the window. As written here, each token's value stands alone."""

    kind: LayerKind

    painter = RowPainter()
    """Measures and draws the layer's row under the words."""

    # The dialog that adds a layer

    about = ""
    without_preset = ""
    """The choice that starts such a layer with an empty tagset."""
    preset_name = ""
    """The name offered for a layer that starts from a preset."""
    own_name = ""

    # Messages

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

    def long_label(self, label: str) -> str:
        """A label where there is room to spell it out."""
        return label

    def transition_text(self, feature: str) -> str:
        """A feature that names neighbouring values, with each as `value_name` gives it."""
        return feature

    # Editing

    def choices(self, tags: Sequence[Tag]) -> list[Tag]:
        """All that the user can choose, given the layer's tagset."""
        return list(tags)

    def hints(self, has_model: bool) -> list[str]:
        """The main keys, for the status line."""
        return ["1–9 choose", "type a tag", *([] if has_model else ["Enter next sentence"])]

    def whole_units(self, sentence: Annotated, tokens: range) -> range:
        """The tokens that a key acts on when these are selected."""
        return tokens

    def waits_for_enter(self, sentence: Annotated) -> bool:
        """Whether the cursor stays in the sentence after an edit of its last token."""
        return False

    # Review

    column_width = 96
    """Of a table's column of values, in pixels."""

    def main_label(self, values: Tags) -> str:
        """The label whose colour stands for some disputed values."""
        return self.kind.describe(values)

    def agreement_figures(self, kappa: str, same: str, f1: str) -> list[tuple[str, str]]:
        """The two figures that say how far two annotators agree, each with its name."""
        return [(kappa, "Cohen's kappa"), (same, "the same tag")]
