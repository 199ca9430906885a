"""The leaves of bracketed trees, as the Penn Treebank has them: `(NP (NNP Mira) (NNP Holt))`."""

import re
from collections.abc import Iterator

from workbench.corpus.wording import quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.standoff.passage_reader import read_passages
from workbench.formats.standoff.passages import Passage
from workbench.formats.value_columns import FEW_ROWS

_ITEM = re.compile(r"[()]|[^() \t\r\n\x1a]+")
_LEAF = re.compile(r"\([^()\s]++[ \t]++[^()\s]++\s*+\)")
_BRANCH = re.compile(r"^[ \t]*+\(\s*+[^()\s]*+\s*+\(", re.MULTILINE)
_BETWEEN_TREES = re.compile(r"\s*(?:\*x\*|#|%|;|//|<)")
"""Comments, and the markup of the Chinese treebank."""
_NO_WORD = ("-NONE-", "ID", "CODE", "METADATA")
# The historical treebanks put traces and silent words under ordinary labels.
_TRACE = re.compile(r"\*[\w?]+\*(?:-\d+)?|\*-\d+")
_MOST = 0.8  # of the leaves have a lemma. Ids and codes have none
_SILENT_UNDER = re.compile(r"C|W[A-Z]+P(?:-.*)?")


def looks_like_trees(sample: str) -> bool:
    lines = "\n".join(line for line in sample.splitlines() if not _BETWEEN_TREES.match(line))
    items = len(lines.replace(")", " ").split())
    return bool(_BRANCH.search(lines)) and len(_LEAF.findall(lines)) * 8 > items


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    file.make_seekable()
    file.notes.add("The words and their tags were read, and the phrases above them left out")
    words = [leaf[1:-1].split()[1] for leaf in _LEAF.findall(file.sample)]
    words = [word for word in words if word[0].isalpha()]
    has_lemmas = len(words) > FEW_ROWS and sum("-" in word for word in words) > len(words) * _MOST
    if has_lemmas:
        file.notes.add("Each leaf was read as a word, a hyphen and its lemma")
    return read_passages(file, options, lambda peek: _passages(file, has_lemmas))


def _word_and_lemma(leaf: str) -> tuple[str, str | None]:
    """As the Icelandic treebank joins them. Of several hyphens, the word and lemma have as many."""
    parts = leaf.split("-")
    word, lemma = ("-".join(half) for half in (parts[: len(parts) // 2], parts[len(parts) // 2 :]))
    return (word, lemma) if word and lemma else (leaf, None)


def _passages(file: InputFile, has_lemmas: bool) -> Iterator[Passage]:
    words: list[str] = []
    tags: list[str] = []
    node: list[str] | None = None  # The label and word so far, unless it has had a subtree.
    depth = start = 0
    for number, line in enumerate(file.lines(), 1):
        for item in () if not depth and _BETWEEN_TREES.match(line) else _ITEM.findall(line):
            if item == "(":
                if not depth:
                    start = number
                elif node is not None and len(node) > 1:
                    raise _no_leaf(file, number, node[1])
                elif line.startswith("(") and start < number and _opens_tree(line):
                    raise file.error(start, ") to close the tree that starts here", "another tree")
                depth, node, line = depth + 1, [], ""
            elif not depth:
                raise file.error(number, "( to start a tree", quoted(item))
            elif item != ")":
                if node is None or len(node) > 1:
                    raise _no_leaf(file, number, item)
                node.append(item)
            else:
                if node and len(node) > 1 and _is_word(node[0], node[1], file):
                    words.append(re.sub(r"\\([/*])", r"\1", node[1]))
                    tags.append(node[0])
                    file.check_sentence(start, len(words))
                depth, node = depth - 1, None
                if not depth and words:
                    if has_lemmas:
                        forms, lemmas = zip(*map(_word_and_lemma, words), strict=True)
                        yield Passage.of_tokens(forms, {MAIN_LAYER: tags, "lemma": lemmas}, start)
                    else:
                        yield Passage.of_tokens(words, {MAIN_LAYER: tags}, start)
                    words, tags = [], []
    if depth:
        raise file.error(start, ") to close the tree that starts here", "the end of the file")


def _opens_tree(line: str) -> bool:
    return re.match(r"\((?:\s*\(|ROOT\b|TOP\b)", line) is not None


def _is_word(tag: str, word: str, file: InputFile) -> bool:
    is_silent = word in ("0", "*") and (_SILENT_UNDER.fullmatch(tag) or tag.startswith("NP-"))
    if tag in _NO_WORD or is_silent or _TRACE.fullmatch(word):
        file.notes.add("A trace or another leaf that is no word was left out", quoted(word))
        return False
    return True


def _no_leaf(file: InputFile, line: int, word: str) -> Exception:
    remedy = "A tree needs a tag above each word. Chunks can be read from a table of IOB tags."
    return file.error(line, "one word under its tag, as in (NN plum)", quoted(word), remedy)
