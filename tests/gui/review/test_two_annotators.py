import pytest
from sklearn.metrics import cohen_kappa_score

from tests.gui.checks import assert_accessible, cells, name_file
from tests.gui.inspector.steps import click_tab, gold
from tests.gui.small_project import TAGGED, make_project, tagged_sentence

OURS = TAGGED.splitlines()[:6]
THEIRS = [
    "We/PRON can/<s> swim/VERB ./PUNCT",
    "The/DET dog/NOUN barks/NOUN ./PUNCT",
    "A/DET cat/NOUN sleeps/NOUN ./PUNCT",
    "Ada/PROPN/B-PER Byron/PROPN/I-PER lives/VERB in/ADP Paris/PROPN/B-ORG ./PUNCT",
]


def project_of(path, lines):
    return make_project(path, {"Text": list(map(tagged_sentence, lines))})


@pytest.fixture
def project(tmp_path):
    with project_of(tmp_path / "ours.workbench", OURS) as made:
        yield made


@pytest.fixture
def theirs(tmp_path):
    with project_of(tmp_path / "theirs.workbench", THEIRS) as made:
        return made.path


def compare(user, page, path):
    click_tab(user, page.tabs, 1)
    user.click_button("Choose their files…")
    name_file(user, path)
    user.wait()
    return page.panel


def test_it_shows_kappa_the_confusions_and_what_was_left_out(user, page, theirs):
    summary = compare(user, page, theirs).summary
    sides = [OURS[n] for n in (3, 0, 1, 5)], THEIRS
    tags = [[tag for line in side for tag in tagged_sentence(line).tags["pos"]] for side in sides]
    assert summary.figures[0].text() == f"{cohen_kappa_score(*tags):.3f}"
    assert cells(summary.pairs) == [["Any", "Any", "3"], ["VERB", "NOUN", "2"], ["AUX", "<s>", "1"]]
    assert "2 sentences that only ours.workbench has" in summary.notes.text()
    assert "another order" in summary.notes.text()
    assert_accessible(user, page)


def test_each_disagreement_is_settled_by_one_key_and_their_file_is_untouched(user, page, theirs):
    before = theirs.read_bytes()
    panel = compare(user, page, theirs)
    user.press("Space", "Del", "Space")
    user.wait()
    assert (gold(user, 1)[2], gold(user, 2)[2], gold(user, 4)[1]) == ("NOUN", "VERB", "<s>")
    assert [row[-1] for row in cells(panel.list)] == [
        "✓ Took theirs",
        "✓ Kept yours",
        "✓ Took theirs",
    ]
    user.press("F5")
    user.wait()
    assert [(row[0], row[-1]) for row in cells(panel.list)] == [("2", "✓ Kept yours")]
    assert theirs.read_bytes() == before


def test_a_confusion_narrows_the_list(user, page, theirs):
    panel = compare(user, page, theirs)
    pairs = panel.summary.pairs
    user.click(pairs.viewport(), pairs.visualRect(pairs.model().index(2, 0)).center())
    assert [row[0] for row in cells(panel.list)] == ["4"]
    user.press("Return", "Space")
    assert gold(user, 4)[1] == "<s>"


def test_a_span_layer_shows_f1(user, page, theirs):
    user.workspace.choose_layer(user.workspace.layers[1].id)
    panel = compare(user, page, theirs)
    assert (panel.summary.figures[0].text(), panel.summary.measures[0].text()) == (
        "50.0%",
        "span F1",
    )
    user.press("Space")
    assert gold(user, 6)[4] == "B-ORG"


@pytest.mark.parametrize(
    ("text", "title", "advice"),
    [
        ("Other/ADJ words/NOUN", "These can't be compared", "no sentence in common"),
        (OURS[0], "You agree with a.slash throughout", "4 tokens in 1 sentence"),
    ],
)
def test_with_nothing_to_settle_it_says_why(user, page, tmp_path, text, title, advice):
    (tmp_path / "a.slash").write_text(text)
    compare(user, page, tmp_path / "a.slash")
    assert page.empty.title.text() == title
    assert advice in page.empty.advice.text()
