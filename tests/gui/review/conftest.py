import pytest

from tests.gui.small_project import TAGGED, make_project, tagged_sentence

# Sentences 49 to 51, after four copies of the sound ones.
SPOILT = """\
The/DET dog/VERB barks/VERB ./PUNCT
We/PRON can/NOUN swim/VERB ./PUNCT
Ada/PROPN/B-PER Byron/PROPN lives/VERB in/ADP Paris/PROPN/B-LOC ./PUNCT"""


@pytest.fixture
def project(tmp_path):
    lines = [*TAGGED.splitlines() * 4, *SPOILT.splitlines()]
    documents = {"Text": list(map(tagged_sentence, lines))}
    with make_project(tmp_path / "spoilt.workbench", documents) as made:
        yield made


@pytest.fixture
def page(user):
    return user.turn_to("Review")
