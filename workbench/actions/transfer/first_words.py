"""The first tagged words of an imported file, from which a person can see a wrong guess."""

from collections.abc import Sequence

from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Sentence
from workbench.corpus.spans import NOTHING_INSIDE, OUTSIDE
from workbench.formats.escaping import one_line
from workbench.formats.nesting import in_one_cell

_WORDS = 8
_LONGEST = 30  # characters of a word or a tag


def first_words(file: str, sentences: Sequence[Sentence], layer: LayerSpec | None) -> str:
    """As `word/TAG`, from the first sentence that has a tag or a span on the main layer."""
    name = layer.name if layer else ""
    tagged = (
        (sentence, index)
        for sentence in sentences
        for index, tag in enumerate(sentence.tags_on(name))
        if tag not in (None, OUTSIDE)
    )
    sentence, index = next(tagged, (sentences[0], 0))
    start = 0 if index < _WORDS - 2 else index - 2
    pairs = list(zip(sentence.tokens, sentence.tags_on(name), strict=True))[start : start + _WORDS]
    words = [f"{_short(word)}/{_short(tag)}" if tag else _short(word) for word, tag in pairs]
    shown = ["…"] * (start > 0) + words + ["…"] * (start + _WORDS < len(sentence.tokens))
    what = f"with {name}" if any(tag for _, tag in pairs) else "untagged"
    return f"{file}, {what}: {' '.join(shown)}"


def _short(text: str) -> str:
    text = one_line(in_one_cell(text.removesuffix(NOTHING_INSIDE)))
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
