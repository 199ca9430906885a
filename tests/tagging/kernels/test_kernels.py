import tempfile

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from tests.tagging.lattices import corpus, fit
from workbench.corpus.kinds import SPANS, TAGS
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels import adagrad, compiling, features, forward_backward, viterbi
from workbench.tagging.kernels.lanes import LANES, exp, load, store
from workbench.tagging.model import Model
from workbench.tagging.training import warm_up


def exponentials(values):
    for start in range(0, len(values), LANES):
        store(values, start, exp(load(values, start)))


def double(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(compiling, "_FOLDER", str(tmp_path))
    return tmp_path


def test_exp_agrees_with_numpy(cache):
    arguments = np.append(np.linspace(-200, 200, 8_006), [0, -np.inf])
    values = arguments.copy()
    compiling.kernel(exponentials)(values)
    assert values == pytest.approx(np.exp(arguments), rel=1e-13, abs=0)


def test_a_kernel_is_cached_and_a_damaged_cache_is_replaced(cache):
    def hits():
        compiled = compiling.kernel(double)
        assert compiled(2) == 4
        return sum(compiled.stats.cache_hits.values())

    assert (hits(), hits()) == (0, 1)
    for path in cache.rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert (hits(), hits()) == (0, 1)


def test_a_kernel_runs_where_no_folder_is_writable(cache, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert compiling.kernel(double)(2) == 4
    assert not list(cache.rglob("*.nb?"))


def test_nothing_more_is_compiled_after_warming_up(english):
    modules = (adagrad, features, forward_backward, viterbi)
    kernels = [k for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)]
    warm_up()
    compiled = [len(kernel.signatures) for kernel in kernels]
    for data, kind in ((english, TAGS), (corpus(0, SPANS), SPANS)):
        trained = fit(data, kind=kind, held_out=(Inputs(data[0]), data[1])).model
        for model in (trained, Model.from_bytes(trained.to_bytes()).renamed({"X": "Y"})):
            model.decode(Inputs(data[0]), data[1], closed=True)
            model.explain(Inputs([data[0][0]]), 0)
            model.best_sequences(Inputs([data[0][0]]), 3)
    assert [len(kernel.signatures) for kernel in kernels] == compiled
