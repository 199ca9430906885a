import random

import pytest

from tests.safety.kill import Trials
from tests.safety.projects import build_project
from tests.safety.workloads import WORKLOADS


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return build_project(tmp_path_factory.mktemp("kill") / "p.workbench", 150)


@pytest.mark.parametrize("name", WORKLOADS)
def test_a_kill_loses_nothing_and_leaves_no_lock(name, original):
    trials, chance = Trials(name, original), random.Random(name)
    assert len(trials.states) > 1
    for _ in range(2):
        trials.kill_once(chance)
