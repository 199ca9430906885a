"""The rules of Universal Dependencies for a tree's shape that a repair can break.

Only breaches that a repair has added are mended, so a treebank with rules of its own keeps them.
"""

from collections import defaultdict
from collections.abc import Iterator

from workbench.formats.conllu.tree import ROOT, Node, Tree

Breach = tuple[str, Node]
"""The rule's name, and the word whose head or relation breaks it."""

_ON_ANY = {"goeswith", "fixed", "reparandum", "conj", "punct"}
_ON_A_MARKER = {*_ON_ANY, "cc", "advmod", "obl"}
_DEPENDENTS_ALLOWED = {
    "case": _ON_A_MARKER,
    "mark": _ON_A_MARKER,
    "clf": _ON_A_MARKER,
    "det": {*_ON_A_MARKER, "det", "case", "clf", "flat", "compound", "discourse", "parataxis"},
    "aux": {*_ON_ANY, "cc"},
    "cop": {*_ON_ANY, "cc"},
    "cc": _ON_ANY,
    "fixed": _ON_ANY - {"fixed"},
    "punct": {"punct"},
    "goeswith": set(),
}
"""Function words and punctuation are leaves, but for these."""
_HEAD_FIRST = ("conj", "fixed", "flat", "goeswith", "appos")
_NOMINAL = ("nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod")
_MOST_ROUNDS = 20  # Mending one breach may make another, as a word moves up past function words.


def is_function_word(word: Node) -> bool:
    return word.relation in _DEPENDENTS_ALLOWED


def breaches(tree: Tree) -> set[Breach]:
    return {(rule, word) for rule, word, _, _ in _breaches(tree)}


def mend(tree: Tree, before: set[Breach]) -> None:
    """Attach anew each word that breaks a rule, unless it did so `before`."""
    for _ in range(_MOST_ROUNDS):
        new = {
            w: (head, name) for rule, w, head, name in _breaches(tree) if (rule, w) not in before
        }
        for word, (head, relation) in new.items():
            if not head.is_below(word, len(tree.nodes)):
                word.attach(head, relation)
        if not new:
            break
    _connect_enhanced(tree)


def _breaches(tree: Tree) -> Iterator[tuple[str, Node, Node, str]]:
    """Each with the head and the relation that would mend it."""
    words = tree.words
    place = {word: index for index, word in enumerate(words)}
    dependents: dict[Node, list[Node]] = defaultdict(list)
    for word in words:
        if word.head in place and word.head:
            dependents[word.head].append(word)
    for head, below in dependents.items():
        relations = [word.relation for word in below]
        subjects = [w for w in below if "subj" in w.relation and "outer" not in w.cell("DEPREL")]
        for word in subjects[1:] + [word for word in below if word.relation == "obj"][1:]:
            yield "one subject and one object", word, head, "dep"
        is_nominal = head.cell("UPOS") in ("NOUN", "PROPN", "PRON") and head.relation in _NOMINAL
        parts = [head, *(word for word in below if word.relation == "goeswith")]
        in_a_row = place[parts[-1]] - place[head] == len(parts) - 1
        spaced = all("SpaceAfter=No" not in part.cell("MISC") for part in parts[:-1])
        for word, relation in zip(below, relations, strict=True):
            if relation in _HEAD_FIRST and place[word] < place[head]:
                yield "the head comes first", word, head, "dep"
            elif relation == "goeswith" and not (in_a_row and spaced):
                yield "the parts of a word stand in a row", word, head, "dep"
            elif (
                relation == "obl" and is_nominal and {"cop", "nsubj", "csubj"}.isdisjoint(relations)
            ):
                yield "a noun has no obliques", word, head, "nmod"
            elif word.cell("UPOS") == "PUNCT" and relation != "punct":
                yield "punctuation is punct", word, head, "punct"
            elif relation == "punct" and (rule := _crossing(word, words, place, dependents)):
                near = words[max(place[word] - 1, 0) : place[word] + 2]
                for other in near:
                    if other.relation != "goeswith" and not other.is_below(word, len(words)):
                        yield rule, word, other, "punct"
                        break
            allowed = _DEPENDENTS_ALLOWED.get(head.relation, {relation})
            if relation not in allowed and head.head in place and head.head:
                name = "dep" if relation in _HEAD_FIRST else word.cell("DEPREL")
                yield "function words are leaves", word, head.head, name


def _crossing(
    word: Node, words: list[Node], place: dict[Node, int], dependents: dict[Node, list[Node]]
) -> str | None:
    """The rule that is broken if a word between it and its head is joined to one outside them."""
    first, last = sorted((place[word], place[word.head or word]))
    between = words[first + 1 : last]

    def is_outside(other: Node | None) -> bool:
        return other is ROOT or not first <= place.get(other or word, first) <= last

    if any(is_outside(other.head) for other in between):
        return "punctuation spans no gap"
    if any(is_outside(below) for other in between for below in dependents.get(other, ())):
        return "punctuation crosses no edge"
    return None


def _connect_enhanced(tree: Tree) -> None:
    """Give its basic edge to each node of the enhanced graph that the root no longer reaches."""
    below: dict[Node, list[Node]] = defaultdict(list)
    for node in tree.nodes:
        for head, _ in node.deps:
            below[head].append(node)
    reached: set[Node] = set()

    def reach(node: Node) -> None:
        waiting = [node]
        while waiting:
            if (node := waiting.pop()) not in reached:
                reached.add(node)
                waiting += below[node]

    reach(ROOT)
    root = next((word for word in tree.words if word.head is ROOT), None)
    # Words before empty nodes, and heads before their dependents.
    for node in sorted(tree.nodes, key=lambda n: (n.head is None, n.depth(len(tree.nodes)))):
        if root and node.deps and node not in reached:
            basic = (node.head, node.cell("DEPREL")) if node.head else (root, "dep")
            node.deps = [*node.deps, basic]
            reach(node)
