"""Starting onnxruntime on an encoder's graph, which is built once and then kept on disk."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

# onnxruntime reports its use to Microsoft, unless this is set before it is loaded.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.progress import Progress
from workbench.tagging.encoder.architecture import Architecture
from workbench.tagging.encoder.recipe import Recipe
from workbench.tagging.encoder.weights import EncoderWeights, Floats

_CHECKSUM_BYTES = 32
_ONLY_FATAL_ERRORS = 4


class Session:
    """Runs the graph on the thread that calls it. Several threads may do so at once."""

    def __init__(self, graph: bytes) -> None:
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        # A batch for each thread is quicker than threads in a batch, and leaves none spinning.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False
        options.log_severity_level = _ONLY_FATAL_ERRORS
        self._session = onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])

    def run(self, embedded: Floats, lengths: NDArray[np.int64], stop: "Stop") -> Floats:
        positions = np.arange(len(embedded)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        inputs = {"embedded": embedded, "positions": positions, "lengths": lengths}
        states: Floats = self._session.run(None, inputs, stop.options)[0]
        return states


class Stop:
    """Lets one thread break off the runs of others."""

    def __init__(self) -> None:
        self.options = onnxruntime.RunOptions()
        self.options.log_severity_level = _ONLY_FATAL_ERRORS

    def now(self) -> None:
        self.options.terminate = True


def open_session(
    path: Path,
    architecture: Architecture,
    weights: EncoderWeights,
    recipe: Recipe,
    progress: Progress,
) -> Session:
    """If the graph at `path` is missing or damaged, it is built again, and saved if it can be."""
    with suppress(OSError), path.open("rb") as file:
        expected, graph = file.read(_CHECKSUM_BYTES), file.read()
        if hashlib.sha256(graph).digest() == expected:
            return Session(graph)

    from workbench.tagging.encoder.graph import build_graph

    graph = build_graph(architecture, weights, recipe, progress)
    with suppress(OSError, WorkbenchError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(hashlib.sha256(graph).digest())
            stream.write(graph)
    return Session(graph)
