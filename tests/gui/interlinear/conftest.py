import pytest

from tests.gui import spanish


@pytest.fixture(scope="session")
def small_file(tmp_path_factory):
    with spanish.make_project(tmp_path_factory.mktemp("spanish") / "spanish.workbench") as made:
        return made.path


@pytest.fixture
def user(user):
    """With all four layers shown, at the first word that has no gold."""
    spanish.show(user, "upos", "feats", "lemma", "names")
    spanish.go(user, spanish.FIRST_UNTAGGED, 0, "upos")
    return user
