"""A CoNLL-U sentence whose rows point at each other, not at numbers, so that they can move."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from workbench.formats.conllu.block import (
    RANGE,
    ConlluBlock,
    ConlluRow,
    space_after,
    with_space_after,
)
from workbench.formats.escaping import one_line

_COPY_OF = re.compile(r"(?<![^|])CopyOf=([0-9]+)(?![^|])")
_SPACING = re.compile(r"\s*")


@dataclass(eq=False, slots=True)
class Node:
    """A row with its links to others: its head, its enhanced dependencies, a range's words."""

    row: ConlluRow
    head: "Node | None" = None
    deps: list[tuple["Node", str]] = field(default_factory=list)
    copy_of: "Node | None" = None
    words: list["Node"] = field(default_factory=list)
    gap: str | None = None
    """What `# text` has after it, if it is written there."""

    @property
    def form(self) -> str:
        return self.row.cells.get("FORM", "")

    @property
    def relation(self) -> str:
        """Without its subtype."""
        return self.cell("DEPREL").partition(":")[0]

    def cell(self, column: str) -> str:
        return self.row.cells.get(column, "_")

    def attach(self, head: "Node", relation: str) -> None:
        """In the enhanced graph too."""
        if self.deps:
            self.deps = [
                *(edge for edge in self.deps if edge[0] is not self.head),
                (head, relation),
            ]
        self.head = head
        self.set("DEPREL", relation)

    def is_below(self, other: "Node", most: int) -> bool:
        """Whether it is `other`, or at most that many steps under it."""
        node: Node | None = self
        while node is not None and node is not other and most:
            node, most = node.head, most - 1
        return node is other

    def set(self, column: str, value: str) -> None:
        if column in self.row.cells:
            self.row.cells[column] = value

    def depth(self, most: int) -> int:
        node, steps = self, 0
        while node.head is not None and steps < most:
            node, steps = node.head, steps + 1
        return steps


ROOT = Node(ConlluRow({"ID": "0"}, ""))


class Tree:
    """The nodes of a sentence, in the order of their rows."""

    def __init__(self, block: ConlluBlock, nodes: list[Node]) -> None:
        self.block = block
        self.nodes = nodes

    @classmethod
    def of(cls, block: ConlluBlock) -> "Tree":
        tree = cls(block, [Node(row) for row in block.rows])
        by_id = {node.row.cells.get("ID"): node for node in tree.nodes} | {"0": ROOT}
        words = tree.words
        for node in tree.nodes:
            cells = node.row.cells
            node.head = by_id.get(cells.get("HEAD", "_"))
            edges = [edge.partition(":") for edge in cells.get("DEPS", "").split("|")]
            if all(head in by_id for head, _, _ in edges):
                node.deps = [(by_id[head], relation) for head, _, relation in edges]
            if copy := _COPY_OF.search(cells.get("MISC", "")):
                node.copy_of = by_id.get(copy[1])
            if ends := RANGE.fullmatch(cells.get("ID", "")):
                node.words = words[max(int(ends[1]) - 1, 0) : int(ends[2])]
        tree.nodes = [n for n in tree.nodes if n.words or "-" not in n.row.cells.get("ID", "")]
        tree._find_gaps()
        return tree

    @property
    def words(self) -> list[Node]:
        return [node for node in self.nodes if node.row.is_word]

    @property
    def ranges(self) -> list[Node]:
        return [node for node in self.nodes if node.words]

    def written(self) -> Iterator[Node]:
        """The ranges, and the words outside them."""
        inside = {word for node in self.ranges for word in node.words}
        return (n for n in self.nodes if n.words or (n.row.is_word and n not in inside))

    def _find_gaps(self) -> None:
        """Not every treebank marks `SpaceAfter`, so `# text` is trusted first."""
        text, position, gaps = self.block.comment("text") or "", 0, {}
        for node in self.written():
            if not text.startswith(node.form, position):
                return
            gap = _SPACING.match(text, position + len(node.form))
            gaps[node], position = (gap[0], gap.end()) if gap else ("", position)
        for node in list(gaps)[:-1]:
            node.gap = gaps[node]

    def text(self, spaces: Sequence[str] | None) -> str:
        """The lines, numbered afresh. `spaces` has the spacing after each word."""
        self._number()
        after = dict(zip(self.words, spaces or [" "] * len(self.words), strict=True))
        text = []
        for node in self.written():
            space = after[node.words[-1] if node.words else node]
            misc = node.row.cells.get("MISC", "_")
            if space_after(misc) != space:
                node.set("MISC", with_space_after(misc, space))
            text += [node.form, space if node.gap is None else node.gap]
        self.block.set_comment("text", one_line("".join(text[:-1])))
        self.block.rows = [node.row for node in self.nodes]
        for row in self.block.rows:
            if not row.end.endswith(("\n", "\r")):
                row.end += self.block.newline
        return self.block.text()

    def _number(self) -> None:
        in_columns = {ROOT: (0, 0)}
        word = empty = 0
        for node in self.nodes:
            if not node.words:
                word, empty = (word + 1, 0) if node.row.is_word else (word, empty + 1)
                in_columns[node] = word, empty
        ids = {node: f"{w}.{e}" if e else str(w) for node, (w, e) in in_columns.items()}
        for node in self.nodes:
            node.set(
                "ID", f"{ids[node.words[0]]}-{ids[node.words[-1]]}" if node.words else ids[node]
            )
            if node.head is not None:
                node.set("HEAD", ids.get(node.head, "_"))
            if node.deps:
                edges = [edge for edge in dict.fromkeys(node.deps) if edge[0] in ids]
                edges.sort(key=lambda edge: (in_columns[edge[0]], edge[1]))
                node.set("DEPS", "|".join(f"{ids[head]}:{name}" for head, name in edges) or "_")
            if node.copy_of is not None:
                copy = f"CopyOf={ids.get(node.copy_of, -1)}"
                node.set("MISC", _COPY_OF.sub(copy, node.row.cells.get("MISC", "")))
