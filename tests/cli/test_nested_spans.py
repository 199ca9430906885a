import json
import math

import pytest

from tests.tagging.nesting.samples import banks, bracketed
from workbench.corpus.spans import to_spans

BANK = "the Bank of Peru shut early"


def write(path, pairs):
    """As doccano's JSON lines, which can hold any nesting."""
    lines = []
    for tokens, values in pairs:
        spans = [
            [len(" ".join([*tokens[: s.start], ""])), len(" ".join(tokens[: s.end])), s.tag]
            for s in to_spans(values)
        ]
        lines.append(json.dumps({"text": " ".join(tokens), "label": spans}))
    path.write_text("\n".join(lines))


@pytest.fixture
def project(workbench, tmp_path):
    write(tmp_path / "banks.jsonl", zip(*banks(), strict=True))
    assert workbench("import", "p.workbench", "banks.jsonl").code == 0
    assert workbench("train", "p.workbench").code == 0
    return "p.workbench"


def test_tag_lists_every_span_and_gives_probabilities_of_the_outermost(workbench, project):
    (record,) = workbench("tag", project, "--to", "spans", stdin=BANK).records
    assert [span["label"] for span in record["spans"]] == ["ORG", "LOC"]
    (record,) = workbench("tag", project, "--probabilities", stdin=BANK).records
    assert next(iter(record["probabilities"][3])) == "I-ORG"


def test_explain_gives_each_level_or_the_one_asked_for(workbench, project):
    why = workbench("explain", project, BANK, "--token", 4, "--json").json
    assert [each["tag"] for each in (why, *why["inner"])] == ["I-ORG", "B-LOC", "O"]
    arguments = "explain", project, BANK, "--level", 2, "--token"
    inner = workbench(*arguments, 4, "--against", "WORK", "--json").json
    assert (inner["against"], inner["inside"]) == ("B-WORK", {"type": "ORG", "first": 2, "last": 4})
    assert math.fsum(t["value"] for t in inner["terms"]) == pytest.approx(inner["margin"], abs=1e-4)
    assert "Inside ORG: Bank/O of/O Peru/B-LOC" in workbench(*arguments, 4).out
    assert '"shut" is in 0 spans' in workbench(*arguments, 5).err


def test_evaluate_counts_every_level_and_the_inner_spans_apart(workbench, project, tmp_path):
    lines = "the [ORG Bank of [LOC Peru ] ] shut early", "the [ORG Bank of Oslo ] shut early"
    write(tmp_path / "test.jsonl", map(bracketed, lines))
    scores = workbench("evaluate", project, "test.jsonl", "--json").json
    assert (scores["precision"], scores["recall"]) == (3 / 4, 1)
    assert (scores["inner_spans"]["gold"], scores["inner_spans"]["predicted"]) == (1, 2)
    assert "Inner spans alone" in workbench("evaluate", project, "test.jsonl").out


def test_suspects_name_the_level(workbench, project, tmp_path):
    write(tmp_path / "more.jsonl", [bracketed("the [ORG Bank of Peru ] shut early")])
    assert workbench("import", project, "more.jsonl").code == 0
    first = workbench("suspects", project, "--json").json[0]
    del first["score"]
    assert first == {"sentence": 31, "token": 4, "level": 2, "gold": "O", "suggested": "B-LOC"}
