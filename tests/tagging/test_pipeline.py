import pytest

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.tagging.inputs import Inputs
from workbench.tagging.out_of_fold import out_of_fold
from workbench.tagging.pipeline import Pipeline, PipelineStage
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

WORDS = [("the", "dog", "barks"), ("the", "dogs", "bark"), ("a", "cat", "sleeps")] * 3
UPOS = [("DET", "NOUN", "VERB")] * 9


@pytest.fixture(scope="module")
def upos():
    return PipelineStage("upos", train(Inputs(WORDS), UPOS, TAGS, Settings(), Progress()).model)


def test_a_lone_model_is_saved_as_its_own_file(upos):
    data = Pipeline([upos]).to_bytes()
    assert data == upos.model.to_bytes()
    assert Pipeline.from_bytes(data).run(WORDS[:1]) == {"": UPOS[:1]}


def test_known_values_stay_even_if_the_model_never_saw_them(upos):
    pipeline = Pipeline.from_bytes(Pipeline([upos, PipelineStage("copy", upos.model)]).to_bytes())
    found = pipeline.run(WORDS[:1], known={"upos": [(None, "PROPN", None)]})
    assert found == {"upos": [("DET", "PROPN", "VERB")], "copy": UPOS[:1]}


def test_a_layer_has_one_stage(upos):
    with pytest.raises(WorkbenchError, match="only one for a layer"):
        Pipeline([upos, upos])


def test_out_of_fold_values_never_come_from_the_sentences_own_gold():
    known = [("DET", "ODD", "VERB"), *UPOS[1:-1], (None, None, None)]
    values = out_of_fold(Inputs(WORDS), known, TAGS, Settings(), Progress())
    assert values[0] == values[-1] == UPOS[0]
