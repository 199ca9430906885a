"""A project with a dev set, and two models on each layer: an HMM, and then a CRF.

The dev set (sentences 17 to 20) repeats training sentences. Its gold calls the first `dog` of 17
and 18 a VERB, which no model will. The word `<s>` in 20 is new to them, and so is its tag.
"""

import pytest

from tests.gui.small_project import TAGGED, UNTAGGED, make_project, plain_sentences, tagged_sentence
from workbench.actions.editing.documents import set_split
from workbench.actions.modelling.training import train_layer
from workbench.corpus.progress import Progress
from workbench.corpus.records import Split
from workbench.gui.models.page import VIEWS
from workbench.tagging.settings import Settings

DEV = """\
The/DET dog/VERB barks/VERB ./PUNCT
They/PRON can/AUX see/VERB the/DET dog/VERB ./PUNCT
Ada/PROPN/B-PER Byron/PROPN/I-PER lives/VERB in/ADP Paris/PROPN/B-PER ./PUNCT
The/DET <s>/&amp; is/AUX open/ADJ ./PUNCT"""


@pytest.fixture(scope="session")
def small_file(tmp_path_factory):
    documents = {
        "Tagged": list(map(tagged_sentence, TAGGED.splitlines())),
        "Untagged": plain_sentences(UNTAGGED),
        "Dev": list(map(tagged_sentence, DEV.splitlines())),
    }
    with make_project(tmp_path_factory.mktemp("two") / "two.workbench", documents) as project:
        set_split(project, range(17, 21), Split.DEV)
        for layer in project.tagsets.layers():
            train_layer(project, layer, Settings("hmm"), Progress(), name="Counted")
            train_layer(project, layer, Settings(), Progress(), name="Weighed")
        return project.path


@pytest.fixture
def page(user):
    page = user.turn_to("Models")
    user.wait()
    return page


@pytest.fixture
def show(user, page):
    """Click a view's tab, and wait for its work."""

    def show(title):
        bar = page.tabs.tabBar()
        user.click(bar, bar.tabRect([view.title for view in VIEWS].index(title)).center())
        user.wait()
        return page.view

    return show


@pytest.fixture
def listed(workspace):
    """The places, as sentence and token, of each list that was sent to the Search page."""
    lists = []
    workspace.navigation.places_wanted.disconnect()
    workspace.navigation.places_wanted.connect(
        lambda title, places: lists.append([(place.sentence_id, place.token) for place in places])
    )
    return lists
