"""Which encoder made some vectors. A model records this, and cached vectors are keyed by it."""

from dataclasses import asdict, dataclass
from typing import Any

from workbench.corpus.errors import WorkbenchError

MAX_DIMENSIONS = 4096


class EncoderUnavailable(WorkbenchError):
    """An encoder is missing, different, damaged or of a kind that can't be run."""

    def __init__(self, problem: str, remedy: str = "") -> None:
        """A `remedy` on the command line is kept apart, since the window offers its own."""
        super().__init__(f"{problem} {remedy}".rstrip())
        self.problem = problem


@dataclass(frozen=True, slots=True)
class EncoderId:
    """Everything that a token's vector depends on, apart from its sentence."""

    name: str
    """The full name on the Hugging Face hub, or the absolute path of a folder."""
    revision: str
    """The hub's commit, or a checksum of the folder's files."""
    recipe: str
    """How vectors are made from the model: which layers, and at what precision."""
    dimensions: int

    def to_data(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_data(cls, data: object) -> "EncoderId":
        """The reverse of `to_data`. Raises ValueError for anything else."""
        match data:
            case {
                "name": str(name),
                "revision": str(revision),
                "recipe": str(recipe),
                "dimensions": int(dimensions),
            } if name and revision.isascii() and revision.isalnum():
                if 0 < dimensions <= MAX_DIMENSIONS:
                    return cls(name, revision, recipe, dimensions)
        raise ValueError("the encoder isn't properly named")
