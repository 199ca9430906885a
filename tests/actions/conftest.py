import shutil

import pytest

from tests.analysed_corpus import train_all
from workbench.actions.modelling.retag import retag
from workbench.actions.samples import make_sample
from workbench.corpus.progress import Progress
from workbench.store.opening import open_project


@pytest.fixture(scope="session")
def spanish_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("spanish") / "spanish.workbench"
    make_sample("spanish", path, Progress())
    with open_project(path) as project:
        retag(project, train_all(project), Progress())
    return path


@pytest.fixture
def spanish(spanish_file, tmp_path):
    """The Spanish sample, with a model and suggestions on each of its four layers."""
    with open_project(shutil.copyfile(spanish_file, tmp_path / "spanish.workbench")) as project:
        yield project
