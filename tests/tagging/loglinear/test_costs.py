import math

import numpy as np
import pytest

from tests.tagging.lattices import fit
from workbench.corpus.kinds import SPANS, TAGS
from workbench.tagging.defaults import for_log_linear
from workbench.tagging.loglinear.costs import token_costs
from workbench.tagging.settings import Settings
from workbench.tagging.tagmap import TagMap

GOLD = ("B-X", "I-X", "I-X", "I-X", "B-X", None, *["O"] * 11)


def costs(gold, kind=SPANS, **chosen):
    tags = TagMap.of([gold], kind)
    settings = for_log_linear(Settings(**chosen), kind, len(gold), len(tags.trained), 1)
    return token_costs(tags.encode([gold], closed=True), tags, settings).T


def test_by_default_a_long_span_is_charged_as_much_as_a_short_one():
    margins, misses = costs(GOLD)
    assert margins[:5] == pytest.approx([margins[6] / 4] * 4 + [margins[6]])
    assert misses[:5] == pytest.approx(math.log(12 / 3) * np.array([1 / 4] * 4 + [1]))
    assert not misses[5:].any()


def test_a_miss_costs_more_the_rarer_spans_are_within_bounds():
    found = [costs(("B-X", "B-X", *["O"] * outside))[1][0] for outside in (0, 20, 80, 10_000)]
    assert found == pytest.approx([0, math.log(7), math.log(27), 4])


def test_what_the_user_sets_is_charged_for_each_token():
    margins, misses = costs(GOLD, margin=1.5, miss_cost=3)
    assert set(margins) == {1.5}
    assert misses.tolist() == [3] * 5 + [0] * 12
    assert not costs(("A", "B"), TAGS, miss_cost=3)[1].any()


@pytest.mark.parametrize("chosen", [{}, {"margin": 2}, {"miss_cost": 2}, {"optimizer": "lbfgs"}])
def test_the_settings_that_a_model_records_give_the_same_model_again(chosen):
    data = [tuple("abcdefghijklmnopq")], [GOLD]
    model = fit(data, Settings(**chosen), SPANS).model
    assert fit(data, model.settings, SPANS).model.to_bytes() == model.to_bytes()
