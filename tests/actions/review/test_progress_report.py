from dataclasses import replace

import numpy as np

from tests.gui import spanish
from workbench import __version__
from workbench.actions.editing import annotate
from workbench.actions.editing.origins import set_own_name
from workbench.actions.review.progress_report import _trend, correction_curve, read_progress
from workbench.corpus.progress import Progress


def test_the_work_is_counted_by_layer_and_person_and_put_into_words(tmp_path):
    with spanish.make_project(tmp_path / "spanish.workbench") as project:
        upos, names = project.tagsets.layer("upos"), project.tagsets.layer("names")

        def offered(layer, id_, tags):
            (seen,) = project.views.annotated(layer, [id_])
            return replace(seen, suggested=tuple(tags.split()), confidence=(0.9,) * len(seen.gold))

        set_own_name(project, "Ana")
        annotate.set_tag(project, upos, offered(upos, 17, "DET X VERB PUNCT"), 1, 2, "NOUN")
        annotate.accept_sentence(project, upos, offered(upos, 17, "DET X VERB PUNCT"))
        set_own_name(project, "Bo")
        annotate.set_tag(project, upos, project.views.annotated(upos, [18])[0], 0, 1, "DET")
        annotate.accept_sentence(project, names, offered(names, 19, "B-PER O O O O"))
        report = read_progress(project, Progress())
    first, *_, last = report.layers
    assert (first.done, first.sentences, first.work.tokens, first.curve) == (
        17,
        19,
        77,
        [(4, 0.25)],
    )
    assert {name: (w.tokens, w.corrected) for name, w in first.by_person.items()} == {
        "Ana": (4, 0.25),
        "Bo": (1, None),
    }
    assert (last.work.tokens, last.work.offered) == (5, 1)
    assert report.summary.startswith(
        "The corpus has 19 sentences (85 tokens) in 1 document. It was annotated by 2 annotators "
        f'in Tagging Workbench {__version__}. The layer "upos" is complete in 17 sentences. '
        "Of its 77 annotated tokens, 93.5% were of unrecorded origin, 3.9% were accepted "
    )


def test_the_curve_cuts_the_work_into_equal_stretches():
    offered, corrected = np.array([0, 25, 25, 0, 50, 25, 25]), np.array([0, 10, 10, 0, 10, 0, 5])
    assert correction_curve(offered, corrected) == [(50, 0.4), (100, 0.2), (150, 0.1)]
    assert correction_curve(offered[:1], corrected[:1]) == []


def test_the_summary_compares_the_halves_of_the_work():
    curve = [(50, 0.4), (200, 0.2), (250, 0.0), (300, 0.1)]
    assert _trend(curve) == ": 25.0% of the first 200, and 5.0% of the rest"
    assert _trend(curve[:1]) == ""
