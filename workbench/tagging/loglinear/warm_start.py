"""Starting an optimiser from the weights of an earlier model."""

import numpy as np

from workbench.tagging.arrays import Floats, Ints
from workbench.tagging.kernels.token_scores import TokenWeights
from workbench.tagging.loglinear.objective import Objective
from workbench.tagging.loglinear.scorer import LogLinear
from workbench.tagging.model import Model
from workbench.tagging.sequence_model import SequenceModel


def starting_weights(objective: Objective, earlier: Model | None) -> Floats:
    """The weights that the earlier model shares with this one, and 0 for the rest.

    It is of no use, and all are 0, unless it has the same tags, slots, classes and normalisation.
    """
    weights = np.zeros(objective.size)
    if not isinstance(earlier, SequenceModel) or earlier.tag_map != objective.tags:
        return weights
    old = earlier.scorer
    if not isinstance(old, LogLinear) or not _alike(old, objective):
        return weights
    rows, tables = objective.split(weights)
    for table, before in zip(tables, old.tables, strict=False):
        table[:] = before
    if (
        old.standardiser
        and objective.standardiser
        and old.standardiser.encoder == objective.standardiser.encoder
    ):
        rows.vector[:] = old.rows.vector
    span = (rows.tags + 1) * rows.dense.shape[1]
    theirs = _entries(old.rows, np.arange(len(old.index.examples)), span)
    objective.progress.check()
    ours = _entries(rows, old.index.locate(objective.index), span)
    if len(theirs):
        order = np.argsort(theirs)
        objective.progress.check()
        places = order.take(np.searchsorted(theirs[order], ours), mode="clip")
        values = np.concatenate([old.rows.dense.reshape(-1), old.rows.sparse])
        weights[: len(ours)] = np.where(theirs[places] == ours, values[places], 0)
    return weights


def _alike(old: LogLinear, objective: Objective) -> bool:
    extractor = objective.index.extractor
    ours, theirs = extractor.properties.classes, old.classes
    if ours is not None and theirs is not None and not np.array_equal(ours.table, theirs.table):
        return False
    before = old.index.extractor
    same = before.slots == extractor.slots and before.fields == extractor.fields
    return same and old.local == objective.local


def _entries(rows: TokenWeights, features: Ints, span: int) -> Ints:
    """A number for each weight, made of its feature's number and its column."""
    frequent, width = rows.dense.shape
    first = features.astype(np.int64) * span
    dense = np.add.outer(first[:frequent], np.arange(width)).reshape(-1)
    return np.concatenate([dense, np.repeat(first[frequent:], np.diff(rows.starts)) + rows.columns])
