import gc
import os
from collections import OrderedDict
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.mock_hub import MockHub
from tests.tiny_encoder import make_encoder
from workbench.store.database import Database
from workbench.store.opening import create_project
from workbench.tagging.encoder.catalogue import CATALOGUE
from workbench.tagging.encoder.installed import find

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# No test reaches the real hub by mistake.
os.environ["HF_HUB_OFFLINE"] = "1"
os.environ["HF_HUB_DISABLE_IMPLICIT_TOKEN"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # All that is imported stays, so the many searches for cycles needn't go through it.
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    """These tests cut no power. Those in `safety` override this, and commit as the program does."""
    connect = Database.__init__

    def connect_without_syncing(database, path, raw):
        connect(database, path, raw)
        raw.execute("PRAGMA synchronous = OFF")

    monkeypatch.setattr(Database, "__init__", connect_without_syncing)


@pytest.fixture(scope="session")
def corpora():
    """The folder of public corpora. Tests that need it skip without it."""
    folder = os.environ.get("WORKBENCH_CORPORA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("WORKBENCH_CORPORA doesn't name a folder of corpora")
    return Path(folder)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps settings, logs, caches and downloads out of the developer's own folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("WORKBENCH_HOME", str(folder))
    monkeypatch.setenv("HF_HUB_CACHE", str(folder / "hub"))
    return folder


@pytest.fixture(scope="session")
def tiny_encoder(tmp_path_factory):
    """The name of a tiny random encoder of 32 dimensions, which is a folder. Don't change it."""
    return str(make_encoder(tmp_path_factory.mktemp("tiny-encoder")))


@pytest.fixture
def encoder_id(tiny_encoder):
    """The tiny encoder's `EncoderId`."""
    return find(tiny_encoder)


@pytest.fixture
def hub(tiny_encoder, monkeypatch):
    """A `MockHub` from which `base` and `small` can be downloaded. Both are the tiny encoder."""
    with closing(MockHub()) as mock:
        for offer in CATALOGUE.values():
            mock.publish(offer.hub_name, Path(tiny_encoder))
        # Another test's download has the same name and revision, and may still be loaded.
        monkeypatch.setattr("workbench.tagging.encoder.runtime._loaded", OrderedDict())
        monkeypatch.setenv("HF_ENDPOINT", mock.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("HF_HUB_OFFLINE", "0")
        monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", False)
        yield mock


@pytest.fixture
def project(tmp_path):
    """An empty project in a real file."""
    with create_project(tmp_path / "test.workbench") as made:
        yield made
