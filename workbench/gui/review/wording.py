"""A dispute's sides in a few words."""

from workbench.actions.review.disputes import Dispute
from workbench.corpus.kinds import LayerKind
from workbench.corpus.sentences import Tags, Tokens
from workbench.corpus.versions import Version
from workbench.corpus.wording import quoted
from workbench.gui.inspector.wording import isolated
from workbench.gui.kinds import VIEWS


def worded(kind: LayerKind, dispute: Dispute) -> tuple[str, str]:
    """Its gold and its proposal."""
    ours = _spoken(kind, dispute.gold, dispute.proposed, dispute.words)
    if dispute.versions:
        return ours, worded_version(kind, dispute, dispute.choices[0])
    return ours, _spoken(kind, dispute.proposed, dispute.gold, dispute.words)


def worded_version(kind: LayerKind, dispute: Dispute, version: Version) -> str:
    """With that person's tokens, if they aren't ours."""
    if not version.differs:
        return worded(kind, dispute)[0]
    if not version.words:
        return _spoken(kind, version.theirs, dispute.gold, dispute.words)
    values = _spoken(kind, version.theirs, (None,), version.words)
    return f"{isolated(quoted(' '.join(version.words), 24))} {values}"


def _spoken(kind: LayerKind, values: Tags, others: Tags, words: Tokens) -> str:
    read = VIEWS[kind].disputed
    if not any(values):
        return "unknown"
    if kind.per_token and len(values) > 1:
        return " + ".join(isolated(read((x,), (None,))) if x else "?" for x in values)
    return isolated(read(values, others, words))
