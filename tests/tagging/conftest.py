import pytest

from tests.tagging.lattices import fit

_TEXT = """
The/DET dog/NOUN can/AUX swim/VERB ./PUNCT
The/DET can/NOUN is/AUX empty/ADJ ./PUNCT
A/DET cat/NOUN sat/VERB on/ADP the/DET mat/NOUN ./PUNCT
Anna/PROPN is/AUX walking/VERB in/ADP the/DET park/NOUN ./PUNCT
The/DET old/ADJ dog/NOUN is/AUX sleeping/VERB at/ADP home/NOUN ./PUNCT
Omar/PROPN can/AUX see/VERB 12/NUM well-fed/ADJ cats/NOUN ./PUNCT
A/DET bird/NOUN is/AUX singing/VERB on/ADP a/DET can/NOUN ./PUNCT
We/PRON saw/VERB Anna/PROPN at/ADP the/DET old/ADJ mill/NOUN ./PUNCT
"""


@pytest.fixture(scope="session")
def english():
    pairs = [[item.split("/") for item in line.split()] for line in _TEXT.strip().splitlines()]
    return tuple([tuple(item[part] for item in line) for line in pairs] for part in (0, 1))


@pytest.fixture(scope="session")
def model(english):
    return fit(english).model
