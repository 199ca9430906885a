import shutil
from pathlib import Path

import pytest

from tests.cli.conftest import workbench  # noqa: F401
from tests.safety.projects import build_project


@pytest.fixture
def no_waiting_for_the_disk():
    """Here every commit waits for it."""


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    return build_project(tmp_path_factory.mktemp("original") / "p.workbench", 40)


@pytest.fixture
def path(original, tmp_path):
    """A closed project, alone in its folder."""
    return Path(shutil.copy(original, tmp_path))
