"""Splitting typed text into words, so that a change of tokeniser costs it none of its tags."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from workbench.corpus.sentences import Sentence
from workbench.corpus.text.words import SplitBy, SplitText, Tokeniser, WrittenToken
from workbench.formats.written import as_written, split_again, split_raw_text, with_words


class DraftWords:
    """Remembers how each sentence was split. So typing also splits only the one that changed."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[SplitText, SplitBy]] = {}
        self._tokeniser: Tokeniser | None = None

    def split(
        self, text: str, mode: str, tokeniser: Tokeniser | None, keep: bool
    ) -> list[Sentence]:
        """With `keep`, sentences that were split before stay so under another tokeniser."""
        sentences = split_raw_text(text, mode, None)
        if not sentences or sentences[0].split_by is not SplitBy.RULES:
            return sentences
        if tokeniser is not self._tokeniser and not keep:
            self._tokeniser, self._known = tokeniser, {}
        new = [sentence for sentence in sentences if sentence.text not in self._known]
        self._note(split_again(new, tokeniser) if tokeniser and new else new)
        self._known = {sentence.text: self._known[sentence.text] for sentence in sentences}
        return [with_words(sentence, *self._known[sentence.text]) for sentence in sentences]

    def to_data(self) -> list[Any]:
        """As JSON, the sentences that the rules wouldn't split the same way again."""
        return [
            [text, [[start, end, list(words)] for start, end, words in split.tokens]]
            for text, (split, by) in self._known.items()
            if by is SplitBy.TOKENISER
        ]

    def restore(self, data: Any) -> None:
        """Take back what `to_data` gave, as far as it makes sense."""
        with suppress(TypeError, ValueError):
            for text, listed in data:
                tokens = [WrittenToken(int(a), int(b), tuple(map(str, w))) for a, b, w in listed]
                if tokens and all(token.words and all(token.words) for token in tokens):
                    self._known[text] = SplitText(text, tokens), SplitBy.TOKENISER

    def _note(self, sentences: Sequence[Sentence]) -> None:
        for sentence in sentences:
            written = as_written(sentence)
            self._known[written.text] = written, sentence.split_by or SplitBy.RULES
