from pathlib import Path

import pytest

from workbench.store.opening import open_project, read_project


@pytest.fixture
def ours(workbench):
    Path("one.txt").write_text("cats/NOUN fish/VERB\n")
    Path("two.txt").write_text("owls hoot")
    Path("ana.txt").write_text("cats/NOUN fish/NOUN\nowls/NOUN hoot/VERB\nmice/NOUN hide/VERB\n")
    assert workbench("import", "p.workbench", "one.txt", "two.txt").code == 0
    return "p.workbench"


def test_a_part_goes_out_and_comes_back(workbench, ours):
    with open_project(Path(ours)):
        assert workbench("export", ours, "-o", "a.workbench", "--document", "two.txt").code == 0
    assert workbench("info", "a.workbench", "--json").json["sentences"] == 1
    workbench("merge", "a.workbench", "ana.txt", "--no-new-sentences")
    done = {"taken": 2, "conflicts": 0, "added_sentences": 0}
    assert workbench("merge", ours, "a.workbench", "--dry-run", "--json").json == done
    assert workbench("merge", ours, "a.workbench", "--json").json == done
    assert workbench("merge", ours, "a.workbench", "--json").json == done | {"taken": 0}
    assert "is a project" in workbench("export", ours, "-o", "a.workbench").err


def test_a_part_for_someone_is_noted_in_the_project(workbench, ours):
    assert workbench("export", ours, "-o", "a.workbench", "--for", "Ana", "--no-gold").code == 0
    assert workbench("info", "a.workbench", "--json").json["layers"][0]["gold_tokens"] == 0
    with read_project(Path(ours)) as project:
        assert [(x.person, x.sentences) for x in project.assignments.all(None)] == [("Ana", 2)]
    assert workbench("export", ours, "--no-gold").code == 2


def test_merge_says_what_it_did(workbench, ours):
    outcome = workbench("merge", ours, "ana.txt")
    assert outcome.out.splitlines()[1].split() == ["ana", "tags", "4", "1", "1"]
    assert "1 token is in conflict" in outcome.out
    assert "ana.txt: Added at the end: 1 sentence." in outcome.err
    assert "missing.txt" in workbench("merge", ours, "missing.txt").err


def test_importing_the_same_text_again_warns(workbench, ours):
    outcome = workbench("import", ours, "ana.txt")
    assert (outcome.code, "already has 2 of these 3 sentences" in outcome.err) == (0, True)


def test_three_annotators_get_alpha_and_each_pairs_kappa(workbench, ours):
    Path("ben.txt").write_text("owls/NOUN hoot/VERB\ncats/NOUN fish/VERB\n")
    result = workbench("agree", ours, "ana.txt", "ben.txt", "--json").json
    (layer,) = result["layers"]
    assert result["annotators"] == ["p", "ana", "ben"]
    assert (layer["tokens"], layer["unanimous"], layer["disagreements"]) == (4, 0.75, 1)
    assert layer["alpha"] == pytest.approx(1 - 9 * 2 / (2 * 6 * 4))
    assert [pair["tokens"] for pair in layer["pairs"]] == [2, 2, 4]
    assert "Krippendorff's alpha: 0.6250" in workbench("agree", ours, "ana.txt", "ben.txt").out
