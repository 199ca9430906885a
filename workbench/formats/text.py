"""Plain text."""

import re
from collections.abc import Iterator
from dataclasses import replace

from workbench.corpus.sentences import Sentence
from workbench.corpus.text.tokenise import WRAPPED_LINE, sentence_at, sentence_extents, split_by
from workbench.corpus.text.words import SplitBy, Tokeniser
from workbench.corpus.wording import quoted
from workbench.formats.contents import Export, Item, OpenedFile
from workbench.formats.escaping import one_line
from workbench.formats.inline.slash import tagged_word
from workbench.formats.io.input_file import InputFile, count_line_ends, split_lines
from workbench.formats.options import ReadOptions
from workbench.formats.written import split_again

_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 20_000
_UNSPACED = re.compile(r"[\u3040-\u9fff]+")
_SEGMENT_GAP = re.compile(r"[\u3040-\u9fff] +(?=[\u3001-\u9fff，！？])")
_ANY_STOP = re.compile(r"[.!?…。！？؟।]\W*$|\w\w[.!?] |[。！？؟।]")
_FREE_STOP = re.compile(r"\S [.!?]+( \W+)?$")
_ATTACHED = re.compile(r"[^\W\d][,;!?](?: |$)|[^\W\d]{5}\.(?: |$)")
_JOINED = re.compile(r"[^\W_]_[^\W_]")
_ELISION = re.compile(r"(?i)\b(?:[cdjlmns]|qu)['’][aeiouhyàéèê]")


def guess_mode(sample: str, tokeniser: Tokeniser | None = None) -> str:
    """Prose, unless the lines show that they are sentences."""
    lines = [text for line in split_lines(sample)[:_SAMPLE_LINES] if (text := line.strip())]
    free = sum(bool(_FREE_STOP.search(line[-200:])) for line in lines)
    attached = sum(bool(_ATTACHED.search(line)) for line in lines)
    several = sum(line.count(" . ") for line in lines)
    # French sets ? and ! off by a space, so there only a full stop shows tokenising.
    french = _ELISION.search(sample) and not any(line.endswith(" .") for line in lines)
    if free * 3 > len(lines) > several and attached * 20 < len(lines) and not french:
        # Spaces around its punctuation don't show where a Vietnamese text's words end.
        syllables = tokeniser and tokeniser.joins_across_spaces and not _JOINED.search(sample)
        return "lines" if syllables else "tokenised"
    if _is_segmented(sample):
        return "tokenised"
    stops = sum(bool(_ANY_STOP.search(line[-200:])) for line in lines)
    return "lines" if len(lines) > 1 and stops * 10 < len(lines) else "prose"


def _is_segmented(sample: str) -> bool:
    """Whether spaces part the words of Chinese or Japanese, which is written without them."""
    runs = _UNSPACED.findall(sample[:_SAMPLE_CHARACTERS])
    gaps = len(_SEGMENT_GAP.findall(sample[:_SAMPLE_CHARACTERS]))
    mostly = len(runs) * 2 > len(sample[:_SAMPLE_CHARACTERS].split())
    return mostly and gaps * 2 >= len(runs) and sum(map(len, runs)) < 3 * len(runs)


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    mode = options.text_mode or guess_mode(file.sample, file.tokeniser)
    if mode == "tokenised" and (glued := re.search(r"(?:[^\s\d]{1,30}\u00a0){3}", file.sample)):
        file.notes.add("No-break spaces were read as part of a token", quoted(glued[0]))
    if not options.untagged and (word := tagged_word(file.sample)):
        file.notes.add(f'{quoted(word)} was read as text. If it has a tag, use the format "slash"')
    return OpenedFile(replace(options, text_mode=mode), (), _sentences(file, mode))


def _sentences(file: InputFile, mode: str) -> Iterator[tuple[int, Item]]:
    text, start, line, by = "", 0, 1, split_by(mode)
    pieces = file.pieces()
    while True:
        piece = next(pieces, "")
        text += piece
        if piece.isspace():  # It settles nothing, so the text needn't be split again.
            file.check_record(line, len(text))
            continue
        found = list(sentence_extents(text, mode, start))
        # The next piece may lengthen the last token, and so move the break before it.
        settled = len(found) - 2 if piece else len(found)
        counted_to, counted_line = start, line
        lines, sentences = [], []
        for index, extents in enumerate(found):
            counted_line += count_line_ends(text[counted_to : extents[0][0]])
            counted_to = extents[0][0]
            end = found[index + 1][0][0] if index + 1 < len(found) else len(text)
            sentence = sentence_at(text, extents, end, by)
            file.check_tokens([counted_line] * len(extents), sentence.tokens)
            if index <= settled:
                start, line = counted_to, counted_line
            if index < settled:
                lines.append(line)
                sentences.append(sentence)
        if file.tokeniser and sentences and by is SplitBy.RULES:
            sentences = split_again(sentences, file.tokeniser)
        yield from zip(lines, sentences, strict=True)
        if not piece:
            return
        spare = max(start - WRAPPED_LINE, 0)
        text, start = text[spare:], start - spare
        file.check_record(line, len(text))


def write(export: Export) -> Iterator[str]:
    """One sentence a line, and a blank line between documents."""
    started = False
    for item in export.items:
        if isinstance(item, Sentence):
            started = True
            yield one_line(item.text) + "\n"
        elif started:
            yield "\n"
