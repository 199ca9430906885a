import json
import random

import pytest
from seqeval.metrics import f1_score
from sklearn.metrics import cohen_kappa_score

from tests.corpus_builder import ANIMALS, PLACES, fill
from workbench.actions.review.agreement import compare_files, compare_with
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress
from workbench.corpus.spans import well_formed
from workbench.store.opening import create_project


def two_files(folder, tagset, mend=tuple):
    """The second has the sentences in reverse."""
    chance, sides = random.Random(0), []
    for name, step in (("a", 1), ("b", -1)):
        tags = [mend(chance.choices(tagset, k=6)) for _ in range(40)]
        rows = [{"tokens": [f"w{n}", *"abcde"], "tags": t} for n, t in enumerate(tags)]
        (folder / f"{name}.jsonl").write_text("\n".join(map(json.dumps, rows[::step])))
        sides.append([list(each) for each in tags])
    return compare_files(folder / "a.jsonl", folder / "b.jsonl", None, Progress()), *sides


def test_kappa_equals_scikit_learns_on_the_tokens_that_both_tagged(tmp_path):
    agreement, *sides = two_files(tmp_path, ["A", "A", "B", "C", None])
    flat = [[tag for tags in side for tag in tags] for side in sides]
    pairs = [pair for pair in zip(*flat, strict=True) if None not in pair]
    assert agreement.kappa == pytest.approx(cohen_kappa_score(*zip(*pairs, strict=True)))
    assert agreement.scores.tokens == len(pairs)
    assert len(agreement.disputes) == sum(a != b for a, b in pairs)
    assert sum(n for _, _, n in agreement.confusions) == len(agreement.disputes)


def test_span_f1_equals_seqevals(tmp_path):
    agreement, *sides = two_files(tmp_path, ["O", "O", "B-X", "I-X", "B-Y"], well_formed)
    assert agreement.to_data()["f1"] == pytest.approx(f1_score(*sides))


def test_an_open_project_is_compared_on_its_most_similar_layer(project, tmp_path):
    layer, ids = fill(project, ANIMALS)
    with create_project(tmp_path / "theirs.workbench") as theirs:
        fill(theirs, PLACES, "names", SPANS)
        fill(theirs, ["dogs/NOUN fish/NOUN"], "classes")
        agreement = compare_with(project, layer, theirs.path, Progress())
    assert [(d.sentence_id, d.start, d.proposed) for d in agreement.disputes] == [
        (ids[3], 1, ("NOUN",))
    ]
    assert 'Compared the layer "pos" with "classes".' in agreement.notes


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("b.slash", "other/ADJ words/NOUN", "no sentence in common"),
        ("b.txt", "The dog barks.", "has no tags to compare"),
        ("b.slash", "\n".join(PLACES), "holds spans"),
        ("b.jsonl", '{"tokens": ["no", "gold"], "tags": ["A", "B"]}', "No token is tagged in both"),
    ],
)
def test_what_cannot_be_compared_is_named(project, tmp_path, name, text, message):
    layer, _ = fill(project, [*ANIMALS, "no gold"])
    (tmp_path / name).write_text(text)
    with pytest.raises(WorkbenchError, match=message):
        compare_with(project, layer, tmp_path / name, Progress())


def test_a_treebank_agrees_with_itself_on_the_named_layer(corpora):
    path = corpora / "wo_wtb-ud-dev.conllu"
    agreement = compare_files(path, path, "xpos", Progress())
    assert (agreement.kappa, agreement.disputes, agreement.scores.sentences) == (1, (), 449)
    assert "NOUN" in agreement.scores.by_tag
    assert len(agreement.scores.by_tag) > 17
