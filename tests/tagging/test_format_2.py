"""Models of format 2 go on giving their answers. The files are never made again."""

import json
from pathlib import Path

import numpy as np
import pytest

from workbench import Tagger
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model

KEPT = Path(__file__).parent / "format_2"
TOKENS = ["Ana", "cocina", "las", "mesas", "."]


@pytest.mark.parametrize("name", ["upos", "feats", "lemma", "names"])
def test_an_exported_model_gives_the_same_tags_and_margins(name):
    tagger = Tagger.load(KEPT / f"{name}.tagger")
    tags, margins = json.loads((KEPT / "answers.json").read_text("utf-8"))[name]
    assert tagger.tag(TOKENS) == tags
    found = [tagger.explain(TOKENS, at).margin for at in (1, 3)]
    assert found == pytest.approx(margins, abs=1e-3)


def test_a_model_with_an_encoder_keeps_its_name_and_its_weights():
    model = Model.from_bytes((KEPT / "encoded.tagger").read_bytes())
    encoder = model.needs.encoder
    assert (encoder.name, encoder.dimensions) == ("example/encoder", 2)
    vectors = [np.array([[1, 0], [0, 1], [1, 0]], np.float16)]
    inputs = Inputs([("x", "x", "x")], vectors=vectors, encoder=encoder)
    assert model.tag(inputs) == [("A", "B", "A")]
