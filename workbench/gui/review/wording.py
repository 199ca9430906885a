"""A dispute's sides in a few words, and cut to a width so that they can still be told apart."""

import re
from os.path import commonprefix

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF

from workbench.actions.review.disputes import Dispute
from workbench.corpus.kinds import LayerKind
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.versions import Version
from workbench.corpus.wording import quoted
from workbench.gui.inspector.wording import isolated
from workbench.gui.kinds import VIEWS

_SEEN_AFTER = 3  # characters that must be in sight, from the first that differs
_LAST_WORD = re.compile(r"[^\W_]{,12}$")


def differing(kind: LayerKind, dispute: Dispute) -> range:
    """The tokens of the sentence on which someone differs from the gold."""
    choices = dispute.choices
    if kind.per_token or any(one.words for one in choices):
        return range(dispute.start, dispute.end)
    proposals = [one.theirs for one in choices] or [dispute.proposed]
    found = [VIEWS[kind].differing(dispute.gold, values) for values in proposals]
    start, stop = min(x.start for x in found), max(x.stop for x in found)
    return range(dispute.start + start, dispute.start + stop)


def worded(kind: LayerKind, dispute: Dispute) -> tuple[str, str]:
    """Its gold and its proposal."""
    ours = _spoken(kind, dispute, dispute.gold, dispute.proposed)
    if dispute.versions:
        return ours, worded_version(kind, dispute, dispute.choices[0])
    return ours, _spoken(kind, dispute, dispute.proposed, dispute.gold)


def worded_version(kind: LayerKind, dispute: Dispute, version: Version) -> str:
    """With that person's tokens, if they aren't ours."""
    if not version.differs:
        return worded(kind, dispute)[0]
    if not version.words:
        return _spoken(kind, dispute, version.theirs, dispute.gold)
    values = _in_words(kind, version.theirs, (None,), version.words)
    return f"{isolated(quoted(' '.join(version.words), 24))} {values}"


def main_labels(kind: LayerKind, dispute: Dispute) -> tuple[str, str]:
    """Those whose colours stand for its gold and its proposal."""
    label = VIEWS[kind].main_label
    return label(dispute.gold, dispute.proposed), label(dispute.proposed, dispute.gold)


def shortened(kind: LayerKind, side: str, other: str, metrics: QFontMetricsF, width: float) -> str:
    """One side within a width. If need be, it loses the start that it shares with the other."""

    def cut(text: str) -> str:
        return metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)

    view = VIEWS[kind]
    if (cut(side), cut(other)) != (side, other) and view.brief(side) != view.brief(other):
        side, other = view.brief(side), view.brief(other)
    shared = commonprefix([side, other])  # noqa: RUF071
    if cut(side) == side or side == other or len(cut(side)) > len(shared) + _SEEN_AFTER:
        # Long tags often differ from third ones only at their ends.
        middle = metrics.elidedText(side, Qt.TextElideMode.ElideMiddle, width)
        is_tag = kind.per_token and kind.values_are_tags
        return middle if is_tag and middle.find("…") > len(shared) else cut(side)
    for kept in _LAST_WORD.findall(shared)[0], shared[-1:]:
        short = cut(f"…{kept}{side[len(shared) :]}")
        if not short.endswith("…") or len(short) > len(kept) + _SEEN_AFTER + 1:
            break
    return short


def _spoken(kind: LayerKind, dispute: Dispute, values: Tags, others: Tags) -> str:
    tokens = differing(kind, dispute)
    part = slice(tokens.start - dispute.start, tokens.stop - dispute.start)
    return _in_words(kind, values[part], others[part], dispute.words[part])


def _in_words(kind: LayerKind, values: Tags, others: Tags, words: Tokens) -> str:
    read = VIEWS[kind].disputed
    if not any(values):
        return "unknown"
    if kind.per_token and len(values) > 1:
        return " + ".join(isolated(read((x,), (None,))) if x else "?" for x in values)
    return isolated(read(values, others, words))
