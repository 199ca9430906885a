import pytest


@pytest.fixture
def canvas(user):
    return user.page.canvas


@pytest.fixture
def gold(user):
    """Reads a sentence's gold on the chosen layer, by the sentence's id, from the file."""

    def read(id_):
        workspace = user.workspace
        (sentence,) = workspace.project.views.annotated(workspace.layer, [id_])
        return " ".join(tag or "_" for tag in sentence.gold)

    return read
