from tests.corpus_builder import ANIMALS, fill, seen
from workbench.actions.modelling.explain import explain_token
from workbench.actions.modelling.feature_uses import feature_uses
from workbench.actions.modelling.training import train_layer
from workbench.corpus.progress import Progress
from workbench.tagging.settings import Settings


def test_gold_tokens_with_a_feature_are_grouped_by_tag_commonest_first(project):
    layer, ids = fill(project, [*ANIMALS, "cats/NOUN fish/VERB", "the/DET fish"])
    model = train_layer(project, layer, Settings(), Progress())
    terms = explain_token(model, seen(project, layer, ids[3]), 1).terms
    key = next(term.key for term in terms if term.feature == 'word is "fish"')
    uses = feature_uses(project, model, key, Progress())
    assert [(tag, [(p.sentence_id, p.token) for p in places]) for tag, places in uses.items()] == [
        ("VERB", [(ids[3], 1), (ids[6], 1)]),
        ("NOUN", [(ids[2], 4)]),
    ]
