"""What the window keeps for each layer: its model, its suggestions and its training."""

from dataclasses import dataclass, replace

from workbench.actions.modelling.models import ProjectModel
from workbench.actions.modelling.retag import with_suggestions
from workbench.corpus.records import Annotated, Layer


@dataclass(slots=True)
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

    def as_held(self, stored: Annotated) -> Annotated:
        """The sentence with the suggestions of `model`. The file holds only those of `newest`."""
        if self.model is self.newest:
            return stored
        if self.model is not None:
            return with_suggestions(self.model, [stored])[0]
        length = len(stored.tokens)
        return replace(stored, suggested=(None,) * length, confidence=(0.0,) * length)
