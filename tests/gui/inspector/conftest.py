import pytest


@pytest.fixture
def inspector(user):
    return user.page.editor.inspector
