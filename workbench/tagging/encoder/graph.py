"""Building the ONNX graph of a model's first layers from its weights.

The graph takes `embedded` [subwords, D], the rows of the table of subwords for several sentences
end to end, with their `positions` [subwords] and the sentences' `lengths`. It gives `states`
[subwords, D]. Attention runs on each sentence alone, and all else on each subword alone. So there
is no padding or mask, and a sentence's result is the same to the last bit in any batch.

Quantised, matrices are multiplied in 8-bit integers, which is twice as quick. Each subword has its
own scale, since one for the batch would let sentences affect each other. A few dimensions of a
transformer are fifty times the rest, and would leave those a level or two each. Two changes of
basis, both undone in the weights, cut the error to a third: dividing by the sizes that LayerNorm
gave, and a Hadamard rotation, which spreads each dimension over its neighbours.
"""

import math
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from onnx import GraphProto, NodeProto, TensorProto, helper, numpy_helper

from workbench.corpus.progress import Progress
from workbench.tagging.encoder.architecture import Architecture
from workbench.tagging.encoder.identity import EncoderUnavailable
from workbench.tagging.encoder.recipe import Recipe
from workbench.tagging.encoder.weights import EncoderWeights, Floats

_MICROSOFT = "com.microsoft"
_MICROSOFT_OPERATORS = {"Gelu", "FastGelu", "MatMulIntegerToFloat"}
# Without VNNI, a processor adds two products in 16 bits. 2 × 255 × 63 is the most that fits.
_LARGEST_WEIGHT = 63
_LARGEST_INPUT = 127
# How many dimensions are rotated together. More cost time, and gain next to nothing.
_STATE_BLOCK = 32
_INNER_BLOCK = 16
# The most that a protocol buffer can hold, less room for the small arrays.
_LARGEST_GRAPH = 2_000_000_000


def build_graph(
    architecture: Architecture, weights: EncoderWeights, recipe: Recipe, progress: Progress
) -> bytes:
    if architecture.multiplications(recipe.last) * (1 if recipe.quantised else 4) > _LARGEST_GRAPH:
        raise EncoderUnavailable("This encoder is too large to run. Choose a base or large model.")
    builder = _Builder(architecture, weights, recipe.quantised)
    state = builder.embeddings()
    kept = []
    for layer in range(recipe.last):
        progress.stage("Preparing the encoder", layer, recipe.last)
        state = builder.layer(state, f"encoder.layer.{layer}.", progress)
        if layer + 1 >= recipe.first:
            kept.append(state)
    builder.nodes.append(helper.make_node("Mean", kept, ["states"]))
    rows: list[str | int] = ["subwords", architecture.dimensions]
    inputs = [
        helper.make_tensor_value_info("embedded", TensorProto.FLOAT, rows),
        helper.make_tensor_value_info("positions", TensorProto.INT64, ["subwords"]),
        helper.make_tensor_value_info("lengths", TensorProto.INT64, ["sentences"]),
    ]
    outputs = [helper.make_tensor_value_info("states", TensorProto.FLOAT, rows)]
    graph = helper.make_graph(builder.nodes, "encoder", inputs, outputs, builder.constants)
    versions = [helper.make_opsetid("", 17), helper.make_opsetid(_MICROSOFT, 1)]
    return bytes(helper.make_model(graph, opset_imports=versions, ir_version=8).SerializeToString())


class _Builder:
    """Collects a graph. Each method adds nodes, and returns the name of their result."""

    def __init__(
        self, architecture: Architecture, weights: EncoderWeights, quantised: bool
    ) -> None:
        self.nodes: list[NodeProto] = []
        self.constants: list[TensorProto] = []
        self._shape = architecture
        self._weights = weights
        self._quantised = quantised
        self._names = (f"v{number}" for number in count())
        self._sizes: dict[str, Floats] = {}
        """For each output of LayerNorm, about how large each dimension is."""
        subwords = self._node("Shape", "positions")
        self._zero_points = self._node("Expand", self._constant(128, np.uint8), subwords)

    def embeddings(self) -> str:
        shape, width = self._shape, self._shape.dimensions
        positions = self._weights.array("embeddings.position_embeddings.weight", -1, width)
        positions = positions[shape.first_position :][: shape.longest_input]
        if len(positions) < shape.longest_input:
            raise EncoderUnavailable("The encoder has fewer positions than its config.json says.")
        segment = self._weights.array("embeddings.token_type_embeddings.weight", -1, width)[0]
        placed = self._node("Gather", self._constant(positions + segment), "positions")
        return self._add_and_normalise("embedded", placed, "embeddings.")

    def layer(self, state: str, prefix: str, progress: Progress) -> str:
        width, inner = self._shape.dimensions, self._shape.inner_dimensions

        def dense(value: str, parts: list[str], outputs: int, inputs: int, block: int) -> str:
            progress.check()
            matrices = [self._weights.array(f"{prefix}{p}.weight", outputs, inputs) for p in parts]
            biases = [self._weights.array(f"{prefix}{p}.bias", outputs) for p in parts]
            product = self._multiply(value, np.concatenate(matrices), block)
            return self._node("Add", product, self._constant(np.concatenate(biases)))

        three = [f"attention.self.{part}" for part in ("query", "key", "value")]
        projected = dense(state, three, width, width, _STATE_BLOCK)
        sentences = self._node("SplitToSequence", projected, "lengths")
        sentences = self._node("SequenceMap", sentences, body=self._attention())
        attended = self._node("ConcatFromSequence", sentences, axis=0)
        attended = dense(attended, ["attention.output.dense"], width, width, 1)
        state = self._add_and_normalise(state, attended, f"{prefix}attention.output.")
        widened = dense(state, ["intermediate.dense"], inner, width, _STATE_BLOCK)
        widened = self._node(self._shape.activation, widened)
        narrowed = dense(widened, ["output.dense"], width, inner, _INNER_BLOCK)
        return self._add_and_normalise(state, narrowed, f"{prefix}output.")

    def _attention(self) -> GraphProto:
        """A graph from one sentence's queries, keys and values [n, 3D] to its contexts [n, D]."""
        outer, self.nodes = self.nodes, []
        width, heads = self._shape.dimensions, self._shape.heads
        projected = next(self._names)
        parts = self._reshape(projected, -1, 3, heads, width // heads)
        parts = self._node("Transpose", parts, perm=[1, 2, 0, 3])
        query, key, value = (
            self._node("Gather", parts, self._constant(part, np.int64)) for part in range(3)
        )
        scores = self._node("MatMul", query, self._node("Transpose", key, perm=[0, 2, 1]))
        scores = self._node("Mul", scores, self._constant((width // heads) ** -0.5))
        context = self._node("MatMul", self._node("Softmax", scores, axis=-1), value)
        context = self._reshape(self._node("Transpose", context, perm=[1, 0, 2]), -1, width)
        inner, self.nodes = self.nodes, outer
        inputs = [helper.make_tensor_value_info(projected, TensorProto.FLOAT, [None, 3 * width])]
        outputs = [helper.make_tensor_value_info(context, TensorProto.FLOAT, [None, width])]
        return helper.make_graph(inner, next(self._names), inputs, outputs)

    def _add_and_normalise(self, state: str, change: str, prefix: str) -> str:
        gain = self._weights.array(f"{prefix}LayerNorm.weight", self._shape.dimensions)
        bias = self._weights.array(f"{prefix}LayerNorm.bias", self._shape.dimensions)
        inputs = self._node("Add", state, change), self._constant(gain), self._constant(bias)
        normal = self._node("LayerNormalization", *inputs, epsilon=self._shape.epsilon)
        self._sizes[normal] = np.maximum(np.hypot(gain, bias), np.float32(1e-3))
        return normal

    def _multiply(self, value: str, matrix: Floats, block: int) -> str:
        """`value` [subwords, inputs] times the transpose of `matrix` [outputs, inputs]."""
        if not self._quantised:
            return self._node("MatMul", value, self._constant(matrix.T))
        if (sizes := self._sizes.get(value)) is not None:
            value = self._node("Mul", value, self._constant(1 / sizes))
            matrix = matrix * sizes
        inputs = matrix.shape[1]
        if (block := math.gcd(block, inputs)) > 1:
            rotation = _hadamard(block)
            value = self._node("MatMul", self._reshape(value, -1, block), self._constant(rotation))
            value = self._reshape(value, -1, inputs)
            matrix = (matrix.reshape(-1, block) @ rotation).reshape(-1, inputs)

        tiny = np.float32(1e-12)
        steps = np.maximum(np.abs(matrix).max(axis=1), tiny) / _LARGEST_WEIGHT
        levels = np.rint(matrix / steps[:, None]).astype(np.int8).T
        highest = self._node("ReduceMax", value, axes=[1])
        lowest = self._node("ReduceMin", value, axes=[1])
        largest = self._node("Max", highest, self._node("Neg", lowest), self._constant(tiny))
        step = self._node("Div", largest, self._constant(_LARGEST_INPUT))
        value = self._node(
            "QuantizeLinear", value, self._reshape(step, -1), self._zero_points, axis=0
        )
        product = self._node(
            "MatMulIntegerToFloat",
            value,
            self._constant(levels, np.int8),
            self._constant(1),
            self._constant(steps),
            self._constant(128, np.uint8),
        )
        return self._node("Mul", product, step)

    def _reshape(self, value: str, *shape: int) -> str:
        return self._node("Reshape", value, self._constant(shape, np.int64))

    def _constant(self, values: ArrayLike, kind: type[np.generic] = np.float32) -> str:
        name = next(self._names)
        self.constants.append(numpy_helper.from_array(np.asarray(values, kind), name))
        return name

    def _node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        name = next(self._names)
        domain = _MICROSOFT if operator in _MICROSOFT_OPERATORS else ""
        self.nodes.append(helper.make_node(operator, inputs, [name], domain=domain, **attributes))
        return name


def _hadamard(size: int) -> Floats:
    """An orthogonal matrix whose entries are all equally large. `size` is a power of 2."""
    numbers = np.arange(size)
    signs = (-1.0) ** np.bitwise_count(numbers[:, None] & numbers)
    return np.asarray(signs / math.sqrt(size), np.float32)
