"""Choosing a value for many tokens, and confirming the edit after seeing what it will change."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QRect
from PySide6.QtWidgets import QWidget

from workbench.actions.search.hits import Hits, HitTags, retag_hits, tally
from workbench.corpus.features import pairs_of
from workbench.corpus.kinds.kind import ValueChange
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted, quoted
from workbench.gui.jobs import Task
from workbench.gui.kinds import view_of
from workbench.gui.kinds.feature_choices import FeatureChoices
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.picker import Choice, Picker, matching
from workbench.gui.widgets.tag_picker import pick_tag
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace
from workbench.store.history import Change

NewValue = str | ValueChange | None
"""A label for all the tokens, a change to the value of each, or `None` to clear them."""

_SURVEY = "survey hits"
_CHANGES_LISTED = 5
_VALUES_OFFERED = 200


def pick_value(
    workspace: Workspace,
    layer: Layer,
    over: QWidget,
    anchor: QRect,
    typed: str,
    present: Iterable[str | None],
    chosen: Callable[[NewValue], object],
) -> Picker:
    """A type-ahead that suits the layer. `present` are values that the tokens have now."""
    view, tags = view_of(layer), workspace.tags_of(layer)
    values = [value for value in present if value][:_VALUES_OFFERED]
    if layer.kind.values_are_tags:
        return pick_tag(
            over,
            view.choices(tags),
            chosen,
            anchor=anchor,
            typed=typed,
            allow_new=True,
            spoken=view.kind.spoken_label,
        )
    if view.by_attribute:
        pairs = list(dict.fromkeys(pair for value in values for pair in pairs_of(value)))
        features = FeatureChoices(tags, pairs, "|".join(pairs), lambda change, _: chosen(change))
        return Picker(over, "Type features", features.offer, anchor, typed, wide=True)
    known = [Choice(value, partial(chosen, value)) for value in values]

    def offer(text: str) -> list[Choice]:
        as_typed = [Choice(quoted(text), partial(chosen, text), "as typed")] if text.strip() else []
        return [*as_typed, *(each for each in matching(known, text) if each.name != text)]

    return Picker(over, "Type the text", offer, anchor, typed)


def confirm_edit(
    workspace: Workspace, layer: Layer, hits: Hits, new: NewValue, noun: str = "hit"
) -> None:
    """Ask, and then make the edit as one undo step. `noun` is what the user knows the hits as."""
    these, view = counted(len(hits), noun), view_of(layer)
    verb, past = ("Clear", "Cleared") if new is None else ("Change", "Changed")
    object_ = these
    if isinstance(new, str):
        name = view.long_label(new) if layer.kind.has_tagset else quoted(new)
        verb, past, object_ = "Tag", "Tagged", f"{these} as {name}"
    work = partial(retag_hits, workspace.project, layer, hits, new, models=workspace.models)

    def done(change: Change) -> None:
        if change.tables:
            workspace.undoing.offer(f"{past} {object_}.", change)
        else:
            workspace.notices.say("Nothing needed changing.")

    effect = Label("Counting the gold tags that this changes…", wrap=True)
    dialog = Dialog(
        workspace.window,
        f"{'Clear' if new is None else 'Retag'} {noun}s",
        Label(f"{verb} {object_}?", "heading", wrap=True),
        effect,
        Label(f"{view.bulk_warning}One Undo takes it all back.", "muted", wrap=True),
        verb=f"{verb} {these}",
        decided=lambda: workspace.long_edit(f"{verb} {object_}", work, done),
    )

    def show(now: HitTags) -> None:
        effect.setText(_changes(layer, now, new) if callable(new) else _effect(now, new))

    workspace.start(Task(partial(tally, workspace.project, layer, hits), show, key=_SURVEY))
    dialog.finished.connect(lambda: workspace.jobs.cancel(_SURVEY))
    dialog.open()


def _effect(now: HitTags, tag: str | None) -> str:
    gold = int(now.gold.sum())
    if tag is None:
        return f"This removes {counted(gold, 'gold tag')}."
    same = int((now.gold & now.showing(tag)).sum())
    parts = (
        (gold - same, "another gold tag, which will be replaced"),
        (len(now.gold) - gold, "no gold tag yet"),
        (same, "this gold tag already"),
    )
    return "\n".join(f"{n:,} {'has' if n == 1 else 'have'} {words}." for n, words in parts if n)


def _changes(layer: Layer, now: HitTags, change: ValueChange) -> str:
    """The commonest values with what each will become."""

    def name(value: str | None) -> str:
        return view_of(layer).short_value(value) if value else "unknown"

    changing = Counter({old: n for old, n in now.counts().items() if change(old) != old})
    listed = changing.most_common(_CHANGES_LISTED)
    lines = [f"{n:,} × {name(old)} → {name(change(old))}" for old, n in listed]
    if rest := changing.total() - sum(n for _, n in listed):
        lines.append(f"and {rest:,} more")
    if same := len(now.gold) - changing.total():
        lines.append(f"{same:,} {'is' if same == 1 else 'are'} like that already.")
    if suggested := len(now.gold) - int(now.gold.sum()):
        lines.append(f"Of all these, {suggested:,} had no gold: all that they show becomes gold.")
    return "\n".join(lines)
