"""The type-ahead that chooses what to search for on a layer."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.corpus.records import Layer, Tag
from workbench.corpus.wording import quoted
from workbench.gui.kinds import view_of
from workbench.gui.theme import tag_colour
from workbench.gui.widgets.picker import Choice, Picker, matching


def pick_label(
    under: QWidget,
    layer: Layer | None,
    tagset: Sequence[Tag],
    chosen: Callable[[str], object],
    typed: str = "",
    first: Sequence[Choice] = (),
) -> Picker:
    """Offers `first` and then the layer's labels. With no tagset, it takes any text."""
    view = view_of(layer)
    kind, tags = view.kind, {tag.name: tag for tag in view.choices(tagset)}

    def choice(label: str) -> Choice:
        if label not in tags:
            about = "any value" if kind.spoken_label(label) == label else ""
            return Choice(kind.spoken_label(label), partial(chosen, label), about)
        colour = tag_colour(tags[label]) if kind.values_are_tags else ""
        return Choice(
            kind.spoken_label(label), partial(chosen, label), tags[label].description, colour=colour
        )

    choices = [*first, *map(choice, kind.searchable([tag.name for tag in tagset]))]

    def offer(text: str) -> list[Choice]:
        if kind.has_tagset or not text.strip():
            return matching(choices, text)
        return [Choice(quoted(text.strip()), partial(chosen, text.strip()))]

    prompt = f"Type a {view.noun}" if kind.has_tagset else "Type the text"
    return Picker(under, prompt, offer, under.rect(), typed)
