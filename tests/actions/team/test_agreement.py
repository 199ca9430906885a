import random
from collections import Counter

import pytest
from nltk.metrics.agreement import AnnotationTask
from sklearn.metrics import cohen_kappa_score

from tests.actions.team.steps import handed, lines, merged, tag
from tests.corpus_builder import fill
from workbench.actions.review.adjudication import take_version
from workbench.actions.review.disputes import DisputeStatus, dispute_statuses
from workbench.actions.team.agreement import agreement_among, agreement_with
from workbench.corpus.agreement import alpha
from workbench.corpus.kinds import SPANS
from workbench.corpus.progress import Progress


def test_alpha_is_that_of_krippendorffs_own_example_with_missing_values():
    coders = "123321412...", "1233224125.3", ".3332342251.", "12332441251."
    units = (tuple(x for x in column if x != ".") for column in zip(*coders, strict=True))
    assert alpha(Counter(unit for unit in units if len(unit) > 1)) == pytest.approx(0.743, abs=5e-4)
    assert alpha({("A", "A"): 3}) is None


def test_alpha_overall_and_by_tag_is_nltks_when_each_has_only_some_sentences(tmp_path):
    chance, said = random.Random(1), {}
    truth = {(n, at): chance.choice("ABC") for n in range(40) for at in range(4)}
    for person in "ana", "ben", "cai", "dev":
        text = ""
        for n in chance.sample(range(40), 25):
            for at in range(4):
                said[person, (n, at)] = chance.choice([truth[n, at]] * 6 + ["A", "B", "C"])
            text += " ".join(f"w{n}x{at}y{n}/{said[person, (n, at)]}" for at in range(4)) + "\n"
        (tmp_path / f"{person}.txt").write_text(text)

    (found,) = agreement_among(sorted(tmp_path.glob("*.txt")), Progress()).layers

    assert found.alpha == pytest.approx(AnnotationTask([(*k, v) for k, v in said.items()]).alpha())
    assert [one.alpha for one in found.tags] == sorted(one.alpha for one in found.tags)
    for one in found.tags:
        binary = AnnotationTask([(*key, value == one.tag) for key, value in said.items()])
        assert one.alpha == pytest.approx(binary.alpha())
    assert len(found.pairs) == 6
    for pair in found.pairs:
        both = [x for x in truth if (pair.first, x) in said and (pair.second, x) in said]
        sides = ([said[person, x] for x in both] for person in (pair.first, pair.second))
        assert pair.kappa == pytest.approx(cohen_kappa_score(*sides))


def test_gold_that_was_merged_in_does_not_count_as_a_second_opinion(project):
    fill(project, ["cats fish"])
    with handed(project, "Ana") as ana, handed(project, "Ben") as ben:
        tag(ana, 0, "cats/NOUN fish/VERB")
        tag(ben, 0, "cats/NOUN fish/NOUN")
    merged(project, ana)
    team = agreement_with(project, [ana.path, ben.path], Progress())
    assert [(pair.first, pair.second) for pair in team.on("pos").pairs] == [("Ana", "Ben")]
    assert "Left out the gold that was merged into test.workbench." in team.notes


def test_others_disagreements_can_be_settled_where_we_have_no_gold(project):
    names, _ = fill(project, ["in New York Times now"], "names", SPANS)
    with handed(project, "Ana") as ana, handed(project, "Ben") as ben:
        tag(ana, 0, "in/O New/B-LOC York/I-LOC Times/O now/O", "names")
        tag(ben, 0, "in/O New/B-ORG York/I-ORG Times/I-ORG now/O", "names")
    (dispute,) = agreement_with(project, [ana.path, ben.path], Progress()).on("names").disputes
    assert dispute.words == ("New", "York", "Times")
    assert dispute_statuses(project, names, [dispute], Progress()) == [DisputeStatus.OPEN]
    take_version(project, names, dispute, None, dispute.versions[1])
    assert lines(project, "names") == ["in New/B-ORG York/I-ORG Times/I-ORG now"]
    assert dispute_statuses(project, names, [dispute], Progress()) == [DisputeStatus.TAKEN]
