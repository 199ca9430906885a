"""Layers of text in the window: a line of plain type, edited in place."""

from workbench.corpus.sentences import NO_TAG, Tags, Tokens
from workbench.corpus.wording import quoted
from workbench.gui.interlinear.look import Type
from workbench.gui.interlinear.plain_values import PlainValues
from workbench.gui.kinds.view import EditRequest, KindView
from workbench.gui.widgets.cell_field import CellField
from workbench.gui.widgets.picker import Picker


class _Text(PlainValues):
    @property
    def type(self) -> Type:
        return self.look.text


class TextView(KindView):
    painter = _Text
    about = "Any text for each token, such as its lemma, a gloss or a normalised spelling."
    without_preset = "Text for each token: lemmas, glosses or spellings"
    preset_name = own_name = "lemma"
    noun = "text"
    first_step = "typed the values of a few words"
    free_text = True
    column_width = 140

    def value_name(self, value: str) -> str:
        return "nothing" if value == NO_TAG else quoted(value)

    def hints(self, has_model: bool) -> list[str]:
        return [
            "type the text",
            "/ edit or complete",
            *([] if has_model else ["Enter next sentence"]),
        ]

    def open_editor(self, request: EditRequest) -> Picker:
        """Completes from the word's earlier values, the model's candidates and the word itself."""
        completions = dict.fromkeys(request.sources.earlier(), "used before")
        for value in request.sources.ranked():
            completions.setdefault(value, "suggested")
        for value in (request.word.lower(), request.word):
            completions.setdefault(value, "the word")

        def keep(text: str, move_on: bool) -> None:
            request.take(lambda _: text if text.strip() else None, move_on)

        field = CellField(
            request.over, request.cell, request.typed, completions, keep, rtl=request.rtl
        )
        if not request.typed:
            field.start_from(request.value or "")
        return field

    def disputed(self, values: Tags, others: Tags, words: Tokens = ()) -> str:
        return " ".join(self.kind.describe(values).split())

    def agreement_figures(self, kappa: str, same: str, f1: str) -> list[tuple[str, str]]:
        return [(same, "the same text"), (kappa, "Cohen's kappa")]
