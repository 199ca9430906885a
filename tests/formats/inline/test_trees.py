import pytest

from tests.formats.files import read, refusal

TREE = "( (S (NP (NNP Mira) (NNP Holt)) (VP (VBZ sells) (NP (NNS plums))) (. .)) )\n"
SHOWN = "Mira/NNP Holt/NNP sells/VBZ plums/NNS ./."


@pytest.mark.parametrize(
    "text",
    [
        TREE,
        TREE.replace("( (S", "(ROOT (S"),
        TREE.replace(" (", "\n    ("),
        TREE.replace(" (", "\n    (").replace("(\n    (S", "(\n(S"),
        TREE.replace(") (", ")("),
        "*x* A notice (of rights) *x*\n\n" + TREE,
        f"<S ID=1>\n{TREE}</S>\n",
        TREE.replace("(VP", "(NP-SBJ (-NONE- *T*-1)) (C 0) (NP-OB1 *pro*) (ID A,1.1) (VP"),
    ],
)
def test_the_leaves_are_the_tokens(text):
    result = read(text * 2)
    assert (result.options.format, result.shown) == ("trees", f"{SHOWN} | {SHOWN}")
    assert result.kinds == {"tags": "token"}


def test_escaped_slashes_are_read_and_the_names_of_brackets_are_kept():
    assert read(r"(S (-LRB- -LRB-) (CD 1\/2) (CD 0))").shown == "-LRB-/-LRB- 1/2/CD 0/CD"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TREE + TREE[:-3] + "\n" + TREE, "line 2: expected ) to close the tree"),
        (TREE + TREE[:30], "line 2: expected ) to close the tree"),
        (TREE + ")", 'line 2: expected ( to start a tree, found ")"'),
        ("(S (PERSON Mira/NNP) sells/VBZ plums/NNS)", "line 1: expected one word under its tag"),
    ],
)
def test_a_faulty_tree_is_refused_with_its_line(text, message):
    assert message in refusal(text)


def test_leaves_that_all_have_a_lemma_are_split():
    leaves = "(D The-the) (N sea-gulls-sea-gull) (V have-have) (V flown-fly) (P off-off) (. .-.)"
    result = read(f"( (IP {leaves}))\n" * 3)
    assert result.tokens[0] == ["The", "sea-gulls", "have", "flown", "off", "."]
    assert result.tags("lemma")[0] == ["the", "sea-gull", "have", "fly", "off", "."]
