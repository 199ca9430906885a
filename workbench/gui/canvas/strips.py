"""The two strips that can be shown under a canvas: the tag palette and the legend."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QWidget

from workbench.gui.canvas.legend import Legend
from workbench.gui.canvas.palette import TagPalette
from workbench.gui.canvas.view import Canvas
from workbench.gui.commands import Command, CommandButton
from workbench.gui.foot import Foot
from workbench.gui.preferences import Preferences
from workbench.gui.theme import MARGIN
from workbench.gui.widgets.boxes import column, panel, row
from workbench.gui.workspace import Workspace


class Strips(QWidget):
    """The palette is off until it is asked for. The legend comes with the first model.

    Unless it was asked for, the legend waits while another strip is at the foot of the window.
    """

    def __init__(self, workspace: Workspace, canvas: Canvas) -> None:
        super().__init__()
        self._workspace, self._canvas, self._preferences = workspace, canvas, Preferences()
        self.tags, self.legend = TagPalette(), Legend()
        self.palette_command = Command(
            "Tag palette",
            self._switch_palette,
            "Ctrl+Shift+P",
            "View",
            icon="palette-swatch-outline",
            checked=lambda: self._preferences.get("palette", False),
            divided=True,
        )
        self.legend_command = Command(
            "Legend", self._switch_legend, group="View", checked=self._wants_legend
        )
        self.palette_button = CommandButton(self.palette_command, "Palette")
        close = CommandButton(Command("Hide the legend", self._switch_legend, icon="close"))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The keyboard has the command.
        self._palette_strip = panel(row(self.tags, margin=(MARGIN - 4, 4)), "strip")
        self._legend_strip = panel(row((self.legend, 1), close, margin=(MARGIN - 6, 0)), "strip")
        self.setLayout(column(self._palette_strip, self._legend_strip, gap=0))
        workspace.foot.changed.connect(self._take_turn)

    @property
    def has_palette(self) -> bool:
        return self.tags.isVisible()

    def refresh(self) -> None:
        """On a tier with no tags, the palette keeps its room and is disabled, so no text moves."""
        workspace, canvas = self._workspace, self._canvas
        of_tags = [tier for tier in canvas.tiers if tier.view.kind.values_are_tags]
        here = canvas.tiers[min(canvas.tier, len(canvas.tiers) - 1)]
        usable = bool(of_tags and workspace.layer and len(canvas.rows))
        self.palette_button.setVisible(usable)
        self.palette_button.refresh()
        self._palette_strip.setVisible(usable and self.palette_button.isChecked())
        if not self._palette_strip.isHidden():
            shown = here if here in of_tags else of_tags[0]
            self.tags.setEnabled(shown is here)
            self.tags.show_tags(shown.view.choices(shown.tags), shown.view.kind)
        self._legend_strip.setVisible(self._wants_legend() and len(canvas.rows) > 0)
        if not self._legend_strip.isHidden():
            self.legend.explain(canvas.sheet.tiers[canvas.tiers.index(here)])

    @Slot()
    def _take_turn(self) -> None:
        if self._canvas.tiers and not self._workspace.project.closed:
            self.refresh()

    def _wants_legend(self) -> bool:
        chosen = self._preferences.get("legend", "")
        if chosen:
            return chosen == "shown"
        return bool(self._workspace.models) and self._workspace.foot.is_free_for(Foot.LEGEND)

    def _switch_palette(self) -> None:
        self._preferences.set("palette", not self._preferences.get("palette", False))
        self.refresh()

    def _switch_legend(self) -> None:
        self._preferences.set("legend", "hidden" if self._wants_legend() else "shown")
        self.refresh()
