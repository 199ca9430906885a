from tests.corpus_builder import fill, seen
from workbench.actions.editing import documents
from workbench.corpus.progress import Progress
from workbench.store.suggestions import Proposal
from workbench.store.views import Selection, Show


def test_filters_select_in_the_order_of_the_corpus(project):
    layer, (done, partly, bare) = fill(project, ["a/X", "a/X b", "c"])
    _, (other,) = fill(project, ["d"], document="Other")
    documents.set_flag(project, bare, True)
    selected = {show: project.views.ids(layer, Selection(show)).tolist() for show in Show}
    assert selected == {
        Show.ALL: [done, partly, bare, other],
        Show.UNFINISHED: [partly, bare, other],
        Show.DONE: [done],
        Show.TAGGED: [done, partly],
        Show.FLAGGED: [bare],
    }
    in_other = Selection(document_id=seen(project, layer, other).document_id)
    assert project.views.ids(layer, in_other).tolist() == [other]


def test_the_least_sure_sentence_comes_first_and_finished_ones_last(project):
    layer, (done, unseen, sure, unsure) = fill(project, ["a/X", "b", "c d", "e f"])
    id_ = project.models.add(layer, "Model", b"", {}, {}, Progress(), automatic=False)
    proposals = [
        Proposal(seen(project, layer, sure), ["X", "X"], [9000, 9500]),
        Proposal(seen(project, layer, unsure), ["X", "X"], [9900, 4000]),
    ]
    codes = project.tagsets.codes(layer)
    project.suggestions.write(layer, proposals, model_id=id_, basis=7, codes=codes, wait=False)
    order = project.views.ids(layer, Selection(least_sure_first=True)).tolist()
    assert order == [unsure, sure, unseen, done]
    assert project.views.stale(layer, 7).tolist() == [unseen]
    assert seen(project, layer, unsure).confidence == (0.99, 0.4)
