"""The files of the models of features and of text."""

from contextlib import suppress

import numpy as np
import pytest

from tests.tagging.morphology import languages as features
from tests.tagging.rewriting.languages import FEATS, LEMMA, UPOS, column, corpus, fit, inputs_of
from workbench.corpus.errors import WorkbenchError
from workbench.tagging.container import Container
from workbench.tagging.model import Model

ROWS = corpus(8, stems=8)
INPUTS = inputs_of(ROWS, (UPOS, FEATS, LEMMA))


@pytest.fixture(scope="module", params=["features", "text"])
def model(request):
    if request.param == "features":
        return features.fit(inputs_of(ROWS, (UPOS, LEMMA)), column(ROWS, 2), all_tags_from=3)
    return fit(INPUTS, column(ROWS, 4)).renamed({".": "stop", ROWS[0][0][4]: None})


def test_a_model_is_the_same_after_saving(model):
    loaded = Model.from_bytes(model.to_bytes())
    assert (loaded.needs, loaded.tags, loaded.settings) == (model.needs, model.tags, model.settings)
    before, after = (each.decode(INPUTS, marginals=True) for each in (model, loaded))
    assert before.all_tags() == after.all_tags()
    assert (before.marginals == after.marginals).all()
    assert loaded.explain(INPUTS.take([0]), 1) == model.explain(INPUTS.take([0]), 1)
    assert loaded.to_bytes() == model.to_bytes()


def test_a_file_that_lacks_an_array_or_part_of_one_is_refused(model):
    for name, array in Container.from_bytes(model.to_bytes()).arrays.items():
        for shorter in ({}, {name: array[:-1]})[: 1 + bool(len(array))]:
            container = Container.from_bytes(model.to_bytes())
            del container.arrays[name]
            container.arrays |= shorter
            with pytest.raises(WorkbenchError, match="damaged"):
                Model.from_bytes(container.to_bytes())


def test_a_file_with_a_wrong_number_is_refused_or_still_safe_to_use(model):
    random, data, refused = np.random.default_rng(0), model.to_bytes(), 0
    for name in list(Container.from_bytes(data).arrays) * 5:
        container = Container.from_bytes(data)
        array = container.arrays[name] = container.arrays[name].copy()
        if array.size:
            wrong = random.choice([-1, 0, 31, 10**6, 2**31 - 1]).astype(array.dtype)
            array.flat[random.integers(array.size)] = wrong
        try:
            loaded = Model.from_bytes(container.to_bytes())
        except WorkbenchError:
            refused += 1
            continue
        assert np.isfinite(loaded.decode(INPUTS).confidence).all()
        with suppress(WorkbenchError):
            loaded.explain(INPUTS.take([0]), 1)
            loaded.strongest(loaded.tags[0], 3)
    assert refused > 20
