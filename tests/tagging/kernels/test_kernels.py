import tempfile
from unittest.mock import Mock

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from tests.tagging.lattices import corpus, fit
from workbench.corpus.errors import Cancelled
from workbench.corpus.kinds import SPANS, TAGS
from workbench.tagging.inputs import Inputs
from workbench.tagging.kernels import (
    adagrad,
    compiler,
    compiling,
    features,
    forward_backward,
    viterbi,
)
from workbench.tagging.kernels.ahead import no_compiling
from workbench.tagging.kernels.lanes import LANES, exp, load, store
from workbench.tagging.model import Model
from workbench.tagging.training import warm_up


def exponentials(values):
    for start in range(0, len(values), LANES):
        store(values, start, exp(load(values, start)))


def double(number):
    return 2 * number


doubled = None


def double_and_add(number):
    return doubled(number) + 1


def double_twice(number):
    return doubled(doubled(number))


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


def test_an_inner_function_is_cached_for_other_kernels(cache, monkeypatch):
    def hits(caller):
        monkeypatch.setitem(globals(), "doubled", compiling.inner(double))
        return compiling.kernel(caller)(3), sum(doubled.stats.cache_hits.values())

    assert (hits(double_and_add), hits(double_twice)) == ((7, 0), (12, 1))


def test_the_code_of_another_signature_is_never_loaded(cache):
    compiled = compiling.kernel(double)
    assert (compiled(2), compiled(0.25)) == (4, 0.5)
    whole, fractional = sorted(cache.rglob("*.nbc"))
    whole.write_bytes(fractional.read_bytes())
    assert type(compiling.kernel(double)(2)) is int


def test_compiling_can_be_stopped_and_done_later(cache):
    compiled = compiling.kernel(double)
    with no_compiling(), pytest.raises(Cancelled):
        compiled(2)
    assert compiled(2) == 4


def test_stopping_gets_through_the_kernel_that_calls_the_function(cache, monkeypatch):
    checks = iter([lambda: None, Mock(side_effect=Cancelled)])
    monkeypatch.setattr(compiler, "check_wanted", lambda: next(checks, lambda: None)())
    monkeypatch.setitem(globals(), "doubled", compiling.inner(double))
    compiled = compiling.kernel(double_twice)
    with pytest.raises(Cancelled):
        compiled(3)
    assert compiled(3) == 12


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
