"""What the window keeps for each layer: its model, its suggestions and its training."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.actions.modelling.layer_order import with_earlier_layers
from workbench.actions.modelling.models import ProjectModel
from workbench.corpus.records import Layer
from workbench.store.project import Project


@dataclass(slots=True, eq=False)
class LayerState:
    """One layer's state. `Suggesting` and `Training` keep it up to date."""

    layer: Layer
    newest: ProjectModel | None = None
    """The active model, once it is loaded and its kernels are warm."""
    model: ProjectModel | None = None
    """The model behind the sentence under the cursor. It lags behind `newest` while frozen."""
    frozen: bool = False
    """Whether the sentence under the cursor must keep its suggestions as they are drawn."""
    unusable_id: int = 0
    """A model that couldn't be loaded, which is said only once."""
    unlearned: bool = False
    """Whether the gold has changed since training last began."""
    last_edit: float = float("-inf")
    """When it last changed, by `time.monotonic`."""

    def use(self, model: ProjectModel | None) -> None:
        self.model = self.newest = model

    def drop_model(self) -> None:
        self.use(None)
        self.frozen, self.unusable_id = False, 0


class LayerStates:
    """The state of every layer, and which of them are in use. Only those keep their models."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._by_id: dict[int, LayerState] = {}
        self.current: LayerState | None = None
        self.shown: list[LayerState] = []
        """In the user's order."""
        self.in_use: list[LayerState] = []
        """Those shown and those that their models read, each after the ones that it reads."""

    def __getitem__(self, layer: Layer) -> LayerState:
        return self._by_id.setdefault(layer.id, LayerState(layer))

    def show(self, layers: Sequence[Layer]) -> None:
        """Call it again when a layer is renamed, or its active model is another."""
        needed = with_earlier_layers(self._project, layers)
        for layer in needed:
            self[layer].layer = layer
        for state in self.in_use:
            if state.layer not in needed:
                state.drop_model()
        self.shown = [self[layer] for layer in layers]
        self.in_use = [self[layer] for layer in needed]
