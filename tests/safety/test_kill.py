import random

import pytest

from tests.safety.kill import Trials
from tests.safety.kill_cache import CacheTrials
from tests.safety.projects import build_project
from tests.safety.workloads import WORKLOADS


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return build_project(tmp_path_factory.mktemp("kill") / "p.workbench", 150)


def test_a_commit_syncs_the_file_and_its_folder(project):
    assert project.database.sql("PRAGMA synchronous")[0][0] == 3  # EXTRA


@pytest.mark.parametrize("name", WORKLOADS)
def test_a_kill_loses_nothing_and_leaves_no_lock(name, original):
    trials, chance = Trials(name, original), random.Random(name)
    assert len(trials.states) > 1
    for _ in range(2):
        trials.kill_once(chance)


def test_a_kill_leaves_the_cache_of_vectors_whole():
    trials, chance = CacheTrials(), random.Random(0)
    assert trials.seconds > 0
    for _ in range(3):
        trials.kill_once(chance)  # It asserts what must hold.
