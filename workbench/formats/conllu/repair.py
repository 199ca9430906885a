"""Keeping a sentence's CoNLL-U a valid tree while its tokens and its bounds change."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.sentences import Sentence, Source
from workbench.formats.conllu.block import CONLLU, GLOBAL_COLUMNS, ConlluBlock, with_space_after
from workbench.formats.conllu.fields import USUAL_FIELDS
from workbench.formats.conllu.guidelines import breaches, is_function_word, mend
from workbench.formats.conllu.tree import ROOT, Node, Tree
from workbench.formats.value_columns import GLOSS

_NOT_JOINED = (
    "sent_id",
    "text",
    "newdoc",
    "newdoc id",
    "newpar",
    "newpar id",
    "global.columns",
    "parallel_id",
)


def retokenise(
    old: Sentence, new: Sentence, start: int, end: int, *, as_multiword: bool = False
) -> Source | None:
    """The source of `new`, in which other tokens stand for those from `start` up to `end`."""
    if (block := ConlluBlock.of(old)) is None:
        return None
    tree = Tree.of(block)
    before = breaches(tree)
    spelt = [n for n in tree.ranges if n.form == "".join(word.form for word in n.words)]
    forms = new.tokens[start : end + len(new.tokens) - len(old.tokens)]
    words = tree.words[start:end]
    word = _merge(tree, words) if len(words) > 1 else words[0]
    if as_multiword:
        spelt = [node for node in spelt if word not in node.words]
        _add_range(tree, word)
    if len(forms) != len(words):
        word.set("LEMMA", "_")
        if "MISC" in word.row.cells:
            USUAL_FIELDS[GLOSS].put(word.row, None)
    word.set("FORM", forms[0])
    if len(forms) > 1:
        _add_parts(tree, word, forms[1:])
    for node in spelt:
        node.set("FORM", "".join(word.form for word in node.words))
    mend(tree, before)
    return Source(CONLLU, tree.text(new.spaces))


def _add_range(tree: Tree, word: Node) -> None:
    """Make the word's present form that of a multiword token, unless it is in one already."""
    if "ID" not in tree.block.columns:
        raise WorkbenchError(
            "This sentence's file has no ID column, so it can't mark a multiword token."
        )
    if not any(word in node.words for node in tree.ranges):
        row = tree.block.new_row(ID="1-2", FORM=word.form)
        tree.nodes.insert(tree.nodes.index(word), Node(row, words=[word], gap=word.gap))
        word.set("MISC", with_space_after(word.row.cells.get("MISC", "_"), " "))


def _add_parts(tree: Tree, word: Node, forms: Sequence[str]) -> None:
    parts = [Node(tree.block.new_row(ID="1", FORM=form)) for form in forms]
    for part in parts:
        is_mark = all(unicodedata.category(character)[0] == "P" for character in part.form)
        is_mark = is_mark or (word.relation == "punct" and not any(map(str.isalnum, part.form)))
        relation = "punct" if is_mark else "dep"
        if word.head is not None:
            part.attach(word, relation)
        if word.deps:
            part.deps = [(word, relation)]
    word.gap, parts[-1].gap = None, word.gap
    for nodes in (tree.nodes, *(node.words for node in tree.ranges)):
        if word in nodes:
            after = nodes.index(word) + 1
            nodes[after:after] = parts


def merged_head(sentence: Sentence, start: int, end: int) -> int | None:
    """The token whose place in the tree a merge of these would take, if there is a tree."""
    if (block := ConlluBlock.of(sentence)) is None:
        return None
    tree = Tree.of(block)
    word = _highest(tree, tree.words[start:end])
    return None if word.head is None else tree.words.index(word)


def _highest(tree: Tree, words: Sequence[Node]) -> Node:
    """The word nearest the root stands for them all, so that no cycle can arise."""
    return min(
        words, key=lambda w: (w.depth(len(tree.nodes)), w.relation == "punct", is_function_word(w))
    )


def _merge(tree: Tree, words: list[Node]) -> Node:
    kept = _highest(tree, words)
    merged = set(words)
    for node in tree.ranges:
        if not merged.isdisjoint(node.words):
            if merged < set(node.words):
                node.words = [word for word in node.words if word is kept or word not in merged]
            else:
                _remove_range(tree, node)
    kept.gap = words[-1].gap
    outward = [edge for word in words for edge in word.deps if edge[0] not in merged]
    if kept.head in merged:
        kept.head = ROOT
    if kept.deps:
        kept.deps = outward or [(kept.head or ROOT, kept.row.cells.get("DEPREL", "dep"))]
    tree.nodes = [node for node in tree.nodes if node is kept or node not in merged]
    for node in tree.nodes:
        node.head = kept if node.head in merged else node.head
        node.copy_of = kept if node.copy_of in merged else node.copy_of
        node.deps = [(kept if head in merged else head, name) for head, name in node.deps]
    return kept


def _remove_range(tree: Tree, range_: Node) -> None:
    tree.nodes.remove(range_)
    range_.words[-1].gap = range_.gap


def split_tree(old: Sentence, first: Sentence, second: Sentence) -> Sequence[Source | None]:
    if (block := ConlluBlock.of(old)) is None:
        return None, None
    tree = Tree.of(block)
    before = breaches(tree)
    opener = tree.words[len(first.tokens)]
    for node in tree.ranges:
        if opener in node.words[1:]:
            _remove_range(tree, node)
    cut = next(i for i, node in enumerate(tree.nodes) if node is opener or opener in node.words)
    comments = [line for line in block.comments if GLOBAL_COLUMNS.match(line)]
    if (name := block.comment("sent_id")) is not None:
        comments.append(f"# sent_id = {name}-{len(first.tokens) + 1}{block.newline}")
    if block.comment("text") is not None:
        comments.append(f"# text = {block.newline}")
    halves = (
        Tree(replace(block, closing=block.newline), tree.nodes[:cut]),
        Tree(replace(block, comments=comments), tree.nodes[cut:]),
    )
    for half in halves:
        _reroot(half)
        mend(half, before)
    pairs = zip(halves, (first, second), strict=True)
    return [Source(CONLLU, half.text(sentence.spaces)) for half, sentence in pairs]


def _reroot(tree: Tree) -> None:
    """Of the words whose heads are gone, one becomes the root and the others hang from it."""
    here = set(tree.nodes)
    orphans = [word for word in tree.words if word.head is not None and word.head not in here]
    if not orphans:
        return
    root = min(
        orphans,
        key=lambda word: (word.head is not ROOT, word.relation == "punct", is_function_word(word)),
    )
    for word in orphans:
        if word.head is not ROOT:
            relation = "punct" if word.row.cells.get("DEPREL") == "punct" else "dep"
            word.attach(*((ROOT, "root") if word is root else (root, relation)))
    for node in tree.nodes:
        if node.deps:
            left = [edge for edge in node.deps if edge[0] in here or edge[0] is ROOT]
            basic = (node.head, node.row.cells.get("DEPREL", "dep")) if node.head else (root, "dep")
            node.deps = left or [basic]


def join_trees(first: Sentence, second: Sentence, joined: Sentence) -> Source:
    blocks = [ConlluBlock.of(first), ConlluBlock.of(second)]
    model = next(filter(None, blocks), ConlluBlock())
    one, other = (
        Tree.of(block or ConlluBlock.new(sentence))
        for block, sentence in zip(blocks, (first, second), strict=True)
    )
    block = replace(model, comments=list(model.comments), closing=other.block.closing)
    for line in other.block.comments if all(blocks) else ():
        key, _, value = (part.strip() for part in line[1:].partition("="))
        if key in _NOT_JOINED or line in block.comments or not line.startswith("#"):
            continue
        if (earlier := block.comment(key)) is not None:
            block.set_comment(key, f"{earlier} {value}")
        else:
            block.comments.append(line)
    before = breaches(one) | breaches(other)
    root = next((word for word in one.words if word.head is ROOT), None)
    for node in other.nodes if root else ():
        if root and node.head is ROOT:
            node.attach(root, "parataxis")
        node.deps = [(root, "parataxis") if root and e[0] is ROOT else e for e in node.deps]
    nodes = [n for n in one.nodes + other.nodes if n.row.is_word or "ID" in block.columns]
    for node in nodes:
        cells = {"ID": "1", **node.row.cells}
        node.row.cells = {name: cells.get(name, "_") for name in block.columns}
        if node.row.end == "\n":
            node.row.end = block.newline
    mend(tree := Tree(block, nodes), before)
    return Source(CONLLU, tree.text(joined.spaces))
