import subprocess
import sys

import numpy as np
import pytest

from workbench.corpus.kinds import FEATURES, TAGS, TEXT
from workbench.corpus.progress import Progress
from workbench.tagging.encoder.identity import EncoderId
from workbench.tagging.inputs import Inputs
from workbench.tagging.settings import Settings
from workbench.tagging.training import train

WORDS = ("two", "cats", "slept")
# In a new process, since other tests have loaded the kernels in this one.
AS_A_KEY_DOES = f"""
import sys, types
import numpy as np
from numba.core.dispatcher import Dispatcher
from workbench.actions.modelling.warm_up import warmed_up
from workbench.tagging.inputs import Inputs
from workbench.tagging.model import Model

model = Model.from_bytes(sys.stdin.buffer.read())
warmed_up(types.SimpleNamespace(model=model))
Dispatcher.compile = lambda kernel, _: sys.exit(f"{{kernel}} was loaded or compiled")
encoder = model.needs.encoder
inputs = Inputs([{WORDS}], {{}}, encoder and [np.ones((3, 8), np.float16)], encoder)
best = model.decode(inputs, marginals=True).tags(0)
model.decode(inputs, [(best[0], None, None)], closed=True, lenient=True)
model.explain(inputs, 1, None, (best[0], None, None), closed=True)
"""


@pytest.mark.parametrize(
    ("kind", "gold"),
    [
        (TAGS, ("NUM", "NOUN", "VERB")),
        (FEATURES, ("NumType=Card", "Number=Plur", "Tense=Past")),
        (TEXT, ("two", "cat", "sleep")),
    ],
)
def test_a_model_that_is_warmed_up_needs_no_further_kernel(kind, gold):
    vectors, encoder = [np.eye(3, 8, dtype=np.float16)], EncoderId("none", "0", "", 8)
    inputs = Inputs([WORDS]) if kind is TEXT else Inputs([WORDS], {}, vectors, encoder)
    saved = train(inputs, [gold], kind, Settings(), Progress()).model.to_bytes()
    done = subprocess.run([sys.executable, "-c", AS_A_KEY_DOES], input=saved, capture_output=True)
    assert done.returncode == 0, done.stderr
