import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from workbench.store.opening import create_project

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpora():
    """The folder of public corpora. Tests that need it skip without it."""
    folder = os.environ.get("WORKBENCH_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("WORKBENCH_CORPORA doesn't name a folder of corpora")
    return Path(folder)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps settings and logs out of the developer's own folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("WORKBENCH_HOME", str(folder))
    return folder


@pytest.fixture
def project(tmp_path):
    """An empty project in a real file."""
    with create_project(tmp_path / "test.workbench") as made:
        yield made
