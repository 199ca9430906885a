"""Layers of features in the window: the values in a line, edited one attribute at a time."""

from collections.abc import Sequence
from functools import cache

from PySide6.QtGui import QKeyEvent

from workbench.corpus.features import NO_FEATURES, attribute_of, attributes_of, pairs_of
from workbench.corpus.records import Tag
from workbench.corpus.sentences import Tags, Tokens
from workbench.gui.interlinear.look import Look, Type
from workbench.gui.interlinear.plain_values import Lines, PlainValues
from workbench.gui.kinds.feature_choices import FeatureChoices
from workbench.gui.kinds.view import EditRequest, KindView
from workbench.gui.widgets.picker import Picker, is_shift_enter

_ONE_LINE_EMS = 9  # A longer bundle takes two lines, so that verbs don't spread the text out.
_NONE = "∅"


def short_form(bundle: str) -> list[str]:
    """The values alone, as in a gloss, but for those that say nothing without their attribute."""
    words = []
    for attribute, value in attributes_of(bundle).items():
        name, bracket, owner = attribute.partition("[")
        if value in ("Yes", "No"):
            value = name if value == "Yes" else f"{name}={value}"
        words.append(f"{value}{bracket}{owner}")
    return words or [_NONE]


class _Bundles(PlainValues):
    def __init__(self, look: Look, name: str, tags: Sequence[Tag]) -> None:
        super().__init__(look, name, tags)
        self._wrapped = cache(self._wrap)

    @property
    def type(self) -> Type:
        return self.look.features

    def lines(self, value: str) -> Lines:
        return self._wrapped(value)

    def _wrap(self, bundle: str) -> Lines:
        words, fit = short_form(bundle), self.type.fit
        whole = [fit(" ".join(words))]
        if whole[0][1] <= self.type.em * _ONE_LINE_EMS:
            return whole
        halves = (
            [fit(" ".join(words[:n])), fit(" ".join(words[n:]))] for n in range(1, len(words))
        )
        return min(halves, key=lambda lines: max(width for _, width in lines), default=whole)


class _FeaturePicker(Picker):
    """Its last line gives the whole bundle that Enter will write, and that Shift+Enter will."""

    def __init__(self, request: EditRequest) -> None:
        self._take_change = request.take
        self._features = FeatureChoices(
            request.tags, request.sources.usual(), request.value, request.take
        )
        prompt, offer = "Type features, such as fem pl", self._features.offer
        super().__init__(request.over, prompt, offer, request.column, request.typed, wide=True)

    def footer(self) -> str:
        if (outcomes := self._features.outcomes(self._current)) is None:
            return ""
        merged, alone = (" ".join(short_form(bundle)) for bundle in outcomes)
        only = (
            f" · Shift+Enter only {alone}" if outcomes[1] not in (outcomes[0], NO_FEATURES) else ""
        )
        return f"Enter writes {merged}{only}"

    def _press(self, event: QKeyEvent) -> bool:
        outcomes = self._features.outcomes(self._current)
        if not (outcomes and outcomes[1] != NO_FEATURES and is_shift_enter(event)):
            return super()._press(event)
        self.dismiss()
        self._take_change(lambda _: outcomes[1], True)
        return True


class FeaturesView(KindView):
    painter = _Bundles
    about = "Morphological features for each token, such as Number=Plur and Case=Nom."
    without_preset = "My own features, such as Number=Plur"
    preset_name = own_name = "feats"
    noun = "feature"
    when_deleted = "lose this feature"
    first_step = "given a few words their features"
    by_attribute = True
    column_width = 190

    def value_name(self, value: str) -> str:
        """An attribute's explanation names its absence as `Number=_`."""
        if value.endswith(f"={NO_FEATURES}"):
            return f"no {attribute_of(value)}"
        return " ".join(short_form(value)) if pairs_of(value) else "no features"

    def short_value(self, value: str) -> str:
        return " ".join(short_form(value))

    def long_label(self, label: str) -> str:
        return ", ".join(pairs_of(label)) or "no features"

    def hints(self, has_model: bool) -> list[str]:
        keys = ["type features: fem pl", "-pl removes", f"{NO_FEATURES} none"]
        return keys if has_model else [*keys, "Space next"]

    def open_editor(self, request: EditRequest) -> Picker:
        return _FeaturePicker(request)

    def disputed(self, values: Tags, others: Tags, words: Tokens = ()) -> str:
        """Only the pairs in which the two differ."""
        return self.kind.spoken(values[0] or NO_FEATURES, others[0])

    def brief(self, side: str) -> str:
        """The values alone, as under a word. What this side lacks is seen on the other."""
        pairs = [part for part in side.split(", ") if "=" in part]
        if pairs:
            return " ".join(short_form("|".join(pairs)))
        return "none of these" if ", " in side else side

    def agreement_figures(self, kappa: str, same: str, f1: str) -> list[tuple[str, str]]:
        return [(same, "the same features"), (f1, "F1 on features")]
