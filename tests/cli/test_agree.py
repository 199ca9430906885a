import pytest


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "a.slash").write_text("a/X b/X\nc/Y d/Y\nonly/X here/X")
    (tmp_path / "b.slash").write_text("a/X b/Y\nc/Y d/Y")


def test_a_project_and_a_file_give_kappa_and_say_what_was_left_out(workbench):
    assert workbench("import", "p.workbench", "a.slash").code == 0
    outcome = workbench("agree", "p.workbench", "b.slash", "--json")
    assert outcome.json == {
        "sentences": 2,
        "tokens": 4,
        "agreement": 0.75,
        "kappa": 0.5,
        "disagreements": 1,
        "confusions": [{"first": "X", "second": "Y", "tokens": 1}],
    }
    assert "Left out 1 sentence that only p.workbench has." in outcome.err


def test_the_report_has_kappa_and_the_confusions(workbench):
    lines = workbench("agree", "a.slash", "b.slash").out.splitlines()
    assert "Cohen's kappa: 0.5000" in lines
    assert lines[-1].split() == ["X", "Y", "1"]


def test_spans_are_scored_by_f1(workbench, tmp_path):
    (tmp_path / "a.slash").write_text("New/B-LOC York/I-LOC and/O Oslo/B-LOC")
    (tmp_path / "b.slash").write_text("New/O York/B-LOC and/O Oslo/B-LOC")
    assert "Span F1: 50.00%" in workbench("agree", "a.slash", "b.slash").out


@pytest.mark.parametrize(
    ("arguments", "message"), [(["c.slash"], "c.slash"), (["b.slash", "--layer", "L"], 'layer "L"')]
)
def test_a_mistake_gets_a_short_message(workbench, arguments, message):
    outcome = workbench("agree", "a.slash", *arguments)
    assert (outcome.code, outcome.out) == (1, "")
    assert message in outcome.err
