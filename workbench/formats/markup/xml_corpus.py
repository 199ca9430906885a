"""TEI and similar XML with an element for each word, and text with entities marked inline."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.spans import OUTSIDE
from workbench.corpus.text.token_rules import Extent, token_extents
from workbench.corpus.wording import quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.xml_events import End, Start, XmlEvents
from workbench.formats.markup import xml_names as names
from workbench.formats.markup.detection import TAG
from workbench.formats.markup.xml_names import ENTITIES
from workbench.formats.markup.xml_survey import XmlSurvey, lower_case
from workbench.formats.markup.xml_words import is_ambiguous, text_of, values_of, words_in
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.passage_reader import read_passages
from workbench.formats.standoff.passages import CharSpan, Passage
from workbench.formats.text import guess_mode

_SPACING = re.compile(r"[ \t\r\n]+")
_STOP = re.compile(r"[.!?…。！？؟।]+")
_CLOSER = re.compile(r"[”’»)\]]+")
_LONG_PASSAGE = 1 << 12  # characters. Plain text is handed on at the next break after so many.


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    file.make_seekable()
    tag_key = options.tag_key and options.tag_key.lower()
    with file.looking_ahead():
        survey = XmlSurvey(file, tag_key)
    if not (survey.has_words or survey.spans or survey.is_tei or options.untagged):
        _refuse_unknown(survey, file)
    if "fs" in survey.elements and not survey.has_words:
        found = "feature structures (<fs>) outside any"
        raise file.error(0, "words in <w>", found, "Convert it to CoNLL-U.")
    columns = _columns(survey, tag_key, file) if survey.has_words else {}
    if not options.untagged:
        _note_guesses(survey, file)
    is_plain = not (survey.is_tei or survey.has_words)
    mode = options.text_mode or (guess_mode(TAG.sub("", file.sample)) if is_plain else "prose")
    if tag_key not in columns:
        tag_key = options.tag_key
    # Spans may nest too deep, and tags be too many, anywhere in the file.
    is_simple = not survey.spans and all(
        key in names.TEXT_KEYS or 0 < len(survey.keys[key]) < MAX_LAYER_TAGS for key in columns
    )
    return read_passages(
        file,
        replace(options, text_mode=mode, tag_key=tag_key),
        lambda peek: _XmlReader(file, survey, columns, mode).passages(),
        order=[*columns.values(), ENTITIES],
        of_spans=bool(survey.spans) and is_plain,
        only_columns=columns.values() if is_simple else None,
    )


def _refuse_unknown(survey: XmlSurvey, file: InputFile) -> None:
    """Its annotations, if it has any, are in a form that would be lost."""
    if survey.stand_off or survey.unknown:
        name = survey.elements[survey.stand_off] if survey.stand_off else survey.unknown[0]
        how = "stand-off annotations" if survey.stand_off else "elements"
        raise file.error(
            0,
            "words in <w>, or entities marked in the text",
            f"XML with {how} such as <{name}>",
            "Convert it to CoNLL-U or brat. For its text alone, leave the tags out (--untagged).",
        )


def _columns(survey: XmlSurvey, tag_key: str | None, file: InputFile) -> dict[str, str]:
    """The layer of each attribute or child of a word that is read."""
    keys = [key for key in names.TAG_KEYS if key in survey.keys]
    keys = keys or [key for key in names.VAGUE_KEYS if key in survey.keys]
    columns = {key: key for key in (tag_key, *keys) if key and key in survey.keys}
    for key, name in names.TEXT_KEYS.items():
        if key in survey.keys and name not in columns.values():
            columns.setdefault(key, name)
    if others := sorted(survey.keys.keys() - columns.keys() - names.IDS - set(names.FORMS)):
        remark = "Some attributes of words weren't read. To make one a layer, name it (--tag-key)"
        file.notes.add(remark, quoted(", ".join(others), 80))
    return columns


def _note_guesses(survey: XmlSurvey, file: InputFile) -> None:
    spans = [written for name, written in survey.elements.items() if name in survey.spans]
    if not "".join(spans).isupper() and survey.spans - names.PHRASES:
        remark = "Elements in the text were read as spans, and all other tokens as outside any"
        file.notes.add(remark, quoted(", ".join(spans), 80))
    if survey.stand_off and survey.stand_off not in survey.spans | survey.holders:
        file.notes.add(
            "Stand-off annotations weren't read", f"<{survey.elements[survey.stand_off]}>"
        )
    if not (survey.spans or survey.has_words):
        file.notes.add(
            "The markup holds no tags, so only the text was read. To keep the markup as words, "
            'choose the format "text"'
        )


@dataclass(slots=True)
class _Text:
    """What has been read since the last passage."""

    parts: list[str] = field(default_factory=list)
    length: int = 0
    line: int = 0
    marks: dict[int, CharSpan] = field(default_factory=dict)
    """By the order of their start tags."""
    words: dict[Extent, dict[str, str]] = field(default_factory=dict)
    joins: bool = False
    """Whether the spacing that comes next only lays the file out."""

    def add(self, text: str) -> None:
        text = text.lstrip() if self.joins else text
        if text:
            self.parts.append(text)
            self.length += len(text)
            self.joins = False

    @property
    def ends_in_space(self) -> bool:
        return not self.parts or self.parts[-1][-1].isspace()

    def drop_spacing(self) -> None:
        while self.parts and self.ends_in_space:
            last = self.parts.pop()
            self.length -= len(last)
            if kept := last.rstrip():
                self.parts.append(kept)
                self.length += len(kept)


class _XmlReader:
    def __init__(
        self, file: InputFile, survey: XmlSurvey, columns: Mapping[str, str], mode: str
    ) -> None:
        self._file, self._survey, self._columns, self._mode = file, survey, columns, mode
        self._events = XmlEvents(file.pieces(), file)
        self._text = _Text()
        self._around: list[tuple[str, int | None]] = [("", None)]
        """The open elements, each with the number of its span if it marks one."""
        self._open_spans = self._sentences = self._paragraphs = 0
        self._line, self._previous = 1, ""
        self._document: str | None = None
        self._fields: dict[str, object] = {}

    def passages(self) -> Iterator[Passage]:
        for event in self._events:
            if isinstance(event, Start):
                self._line = event.line
                yield from self._start(event)
            elif isinstance(event, End):
                yield from self._end()
            else:
                yield from self._characters(event)
        yield from self._finish()

    def _start(self, written: Start) -> Iterator[Passage]:
        name, attributes, line = start = lower_case(written)
        survey, text = self._survey, self._text
        gives_way = name in names.EDITED and self._around[-1][0] == "choice"
        # Of the readings of an apparatus, the first is the text.
        is_beside = name in names.BESIDE_TEXT and (name, self._previous) != ("rdg", "app")
        self._previous = name
        if name in names.NOT_TEXT or is_beside or gives_way:
            if self._events.skip() and name not in names.NOT_TEXT:
                self._file.notes.on_line(line, f"<{written.name}> was left out")
            return
        if survey.has_words and name in names.WORDS:
            for word in words_in(self._events.element(start)):
                self._word(word, line)
            return
        number = None
        if name in survey.spans and (span := self._span(written.name, start)):
            text.marks[number := len(text.marks)] = span
            self._open_spans += 1
        elif name in names.LINE_BREAKS and attributes.get("break") == "no":
            text.drop_spacing()
            text.joins = True
        elif name in names.LINE_BREAKS or name == "gap":
            text.add(
                "\n" if name == "br" and not self._sentences else " " * (not text.ends_in_space)
            )
        elif name == "ns":  # XCES: no space here.
            text.drop_spacing()
            text.joins = True
        elif name not in survey.inline:
            yield from self._break()
            self._count(name, 1)
            if name in names.DOCUMENTS:
                keys = (key for key in ("title", "name", "id") if key in attributes)
                self._document = attributes.get(next(keys, ""), "")
            elif name in names.SENTENCES and "id" in attributes:
                self._fields = {"id": attributes["id"]}
        self._around.append((name, number))

    def _end(self) -> Iterator[Passage]:
        name, number = self._around.pop()
        if number is not None:
            marks = self._text.marks
            marks[number] = replace(marks[number], end=self._text.length)
            self._open_spans -= 1
        elif name != "ns" and name not in self._survey.inline:
            if not self._open_spans and self._sentences == 1 and name in names.SENTENCES:
                yield from self._finish()
            self._count(name, -1)
            yield from self._break()

    def _count(self, name: str, step: int) -> None:
        self._sentences += step * (name in names.SENTENCES)
        self._paragraphs += step * (name in names.PARAGRAPHS)

    def _break(self) -> Iterator[Passage]:
        if self._open_spans or self._sentences:
            self._text.add(" " * (not self._text.ends_in_space))
        else:
            yield from self._finish()

    def _span(self, written: str, start: Start) -> CharSpan | None:
        name, attributes, line = start
        type_ = next((x for key in names.TYPE_KEYS if (x := attributes.get(key, "").strip())), None)
        if name in names.PHRASES and not type_:
            return None
        is_named = name in names.NAMED_ENTITIES
        layer = name if name in names.PHRASES else ENTITIES
        at = self._text.length
        return CharSpan(at, at, written if is_named else type_ or written, None, line, layer)

    def _characters(self, characters: str) -> Iterator[Passage]:
        survey, text, (parent, _) = self._survey, self._text, self._around[-1]
        line, self._line = self._line, self._line + characters.count("\n")
        if characters.isspace() and parent == "choice":
            return
        if not (characters.isspace() or self._is_running_text()):
            written = survey.elements.get(parent, parent)
            self._file.notes.on_line(line, f"The text in <{written}> was left out")
            return
        text.line = text.line or (0 if characters.isspace() else line)
        if survey.is_tei or survey.has_words or self._sentences or self._paragraphs:
            characters = _SPACING.sub(" ", characters)
            text.add(characters.lstrip(" ") if text.ends_in_space else characters)
        elif text.length + len(characters) > _LONG_PASSAGE and not self._open_spans:
            end = "\n\n" if self._mode in ("prose", "characters") else "\n"
            before, found, after = characters.rpartition(end)
            if not found:
                before, found, after = characters.rpartition(".\n")
            text.add(before + found)
            if found:
                yield from self._finish()
            self._text.add(after)
        else:
            text.add(characters)
        self._file.check_record(line, self._text.length)

    def _is_running_text(self) -> bool:
        """Other text is a fact about it, such as its author, or a second copy of a sentence."""
        survey = self._survey
        if survey.is_tei or not survey.holders or self._open_spans:
            return True
        block = next(name for name, _ in reversed(self._around) if name not in survey.inline)
        usual = names.SENTENCES | names.PARAGRAPHS
        return (
            block in survey.holders
            or self._around[-1][0] in survey.holders
            or (not survey.has_words and (block in usual or block in names.CONTAINERS))
        )

    def _word(self, word: Element, line: int) -> None:
        text, written, values = self._text, text_of(word), values_of(word)
        form = _SPACING.sub(" ", written).strip(" ")
        if not form:
            text.add(" " * bool(written) * (not text.ends_in_space))
            if values.keys() & self._columns.keys() and not written:
                self._file.notes.on_line(line, "A word with no text was left out")
            return
        if is_ambiguous(word):
            self._file.notes.on_line(line, "A word with several analyses was left untagged")
        join = values.get("join")
        if join in ("left", "both"):
            text.drop_spacing()
        elif written[0].isspace() and not text.ends_in_space:
            text.add(" ")
        text.line = text.line or line
        text.words[text.length, text.length + len(form)] = values
        text.add(form)
        text.joins = join in ("right", "both") or values.get("space") == "no"
        text.add(" " * (written[-1].isspace() or not self._survey.is_spaced))
        self._file.check_record(text.line, text.length + len(text.words) * 50)

    def _finish(self) -> Iterator[Passage]:
        done, self._text = self._text, _Text()
        text, fields, self._fields = "".join(done.parts), self._fields, {}
        if not text.strip():
            return
        passage = Passage(text, _joined(done.marks.values()), line=done.line or self._line)
        passage = replace(passage, document=self._document, fields=fields)
        self._document = None
        if done.words:
            yield self._with_words(passage, done.words)
        elif self._sentences:
            yield replace(passage, mode="tokenised" if self._mode == "tokenised" else "lines")
        else:
            yield passage

    def _with_words(self, passage: Passage, words: Mapping[Extent, Mapping[str, str]]) -> Passage:
        """Text between the words, which is mostly punctuation, becomes tokens without tags."""
        text, position = passage.text, 0
        tokens: list[Extent] = []
        for start, end in (*words, (len(text), len(text))):
            if gap := text[position:start].rstrip():
                tokens += [(position + a, position + b) for a, b in token_extents(gap, 0)]
            tokens += [(start, end)] * (start < end)
            position = end
        columns = {
            name: [words.get(token, {}).get(key) for token in tokens]
            for key, name in self._columns.items()
        }
        sentences = [tokens] if self._sentences else list(_at_stops(tokens, text))
        return replace(passage, sentences=sentences, columns=columns)


def _joined(marks: Iterable[CharSpan]) -> list[CharSpan]:
    """One span for elements that are named as its words' tags: `<B-PER>`, then `<I-PER>`."""
    spans: list[CharSpan] = []
    for mark in marks:
        prefix, type_ = mark.tag[:2], mark.tag[2:]
        if prefix == "I-" and spans and spans[-1].tag == type_ and mark.start <= spans[-1].end + 1:
            spans[-1] = replace(spans[-1], end=mark.end)
        elif prefix in ("B-", "I-") and type_:
            spans.append(replace(mark, tag=type_))
        elif mark.tag != OUTSIDE:
            spans.append(mark)
    return spans


def _at_stops(tokens: list[Extent], text: str) -> Iterator[list[Extent]]:
    """Sentences, for a file that marks none."""
    first, stopped = 0, False
    for index, (start, end) in enumerate(tokens):
        is_stop = _STOP.fullmatch(text, start, end)
        if stopped and not (is_stop or _CLOSER.fullmatch(text, start, end)):
            yield tokens[first:index]
            first, stopped = index, False
        stopped = stopped or bool(is_stop)
    yield tokens[first:]
