"""The dialog that shows inter-annotator agreement by layer, by pair of people and by tag."""

from PySide6.QtCore import Slot

from workbench.actions.team.agreement import LayerAgreement, TeamAgreement
from workbench.gui.widgets.boxes import column, row
from workbench.gui.widgets.dialogs import Dialog
from workbench.gui.widgets.table import Column, Table, percent
from workbench.gui.widgets.text import Label
from workbench.gui.workspace import Workspace

_MEANING = (
    "Krippendorff's alpha and Cohen's kappa are 1 if people always agree, and 0 if they agree "
    "only as often as by chance."
)


def coefficient(value: float | None) -> str:
    return "–" if value is None else f"{value:.3f}"


class AgreementDialog(Dialog):
    """The pairs and the tags are those of the layer that is chosen in the first table."""

    def __init__(self, workspace: Workspace, team: TeamAgreement) -> None:
        self.layers, self.pairs, self.tags = Table("By layer"), Table("By pair"), Table("By tag")
        below = row(
            (column(Label("By pair", "heading"), self.pairs, gap=4), 3),
            (column(Label("By tag, the lowest first", "heading"), self.tags, gap=4), 2),
            gap=16,
        )
        words = Label(" ".join([_MEANING, *team.notes[:4]]), "muted", wrap=True)
        super().__init__(workspace.window, "Agreement", (self.layers, 2), (below, 3), words)
        self.resize(820, 560)
        self.layers.moved.connect(self._show_layer)
        columns = [
            Column("Layer", lambda one: one.layer.name),
            Column("Tokens", lambda one: f"{one.tokens:,}", 100, number=True),
            Column("Alpha", lambda one: coefficient(one.alpha), 100, number=True),
            Column("All agree on", lambda one: percent(one.unanimous), 110, number=True),
            Column("Disagreements", lambda one: f"{len(one.disputes):,}", 120, number=True),
        ]
        names = [one.layer.name for one in team.layers]
        current = workspace.layer.name if workspace.layer else ""
        self.layers.fill(columns, team.layers, names.index(current) if current in names else 0)

    @Slot()
    def _show_layer(self) -> None:
        shown: LayerAgreement | None = self.layers.current
        if shown is None:
            return
        kind = shown.layer.kind
        share = "The same" if kind.per_token else "Span F1"
        pairs = [
            Column("People", lambda pair: f"{pair.first} and {pair.second}"),
            Column("Tokens", lambda pair: f"{pair.scores.tokens:,}", 76, number=True),
            Column("Kappa", lambda pair: coefficient(pair.kappa), 70, number=True),
            Column(share, lambda pair: percent(pair.scores.headline), 84, number=True),
        ]
        tags = [
            Column(kind.label_title, lambda one: one.tag),
            Column("Alpha", lambda one: coefficient(one.alpha), 70, number=True),
            Column("Uses", lambda one: f"{one.uses:,}", 70, number=True),
        ]
        self.pairs.fill(pairs, shown.pairs, 0)
        self.tags.fill(tags, shown.tags, 0)
