"""FLEx's interlinear XML (`.flextext`). Each phrase is a sentence."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from workbench.corpus.wording import quoted
from workbench.formats.contents import OpenedFile
from workbench.formats.interlinear.morphemes import is_affix, joined
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.xml_events import End, Start, XmlEvents
from workbench.formats.options import ReadOptions
from workbench.formats.standoff.passage_reader import read_passages
from workbench.formats.standoff.passages import Passage, located
from workbench.formats.value_columns import TEXT_SUFFIX

_OF_WORDS = {"pos": "pos", "gls": "gloss", "txt": "spelling"}
_OF_MORPHEMES = {"msa": "stem pos", "txt": "morphemes", "gls": "morpheme gloss"}
_OF_PHRASES = {"segnum": "id", "gls": "translation", "lit": "literal translation", "note": "note"}
_LAYERS = ("pos", "stem pos")
"""Those that hold tags. The others hold text."""
_AFFIXES = ("prefix", "suffix", "infix", "circumfix", "clitic", "interfix", "simulfix", "suprafix")


def read(file: InputFile, options: ReadOptions) -> OpenedFile:
    file.make_seekable()
    order = [*_LAYERS, f"gloss{TEXT_SUFFIX}"]
    return read_passages(file, options, lambda peek: _FlexReader(file).passages(), order=order)


class _FlexReader:
    def __init__(self, file: InputFile) -> None:
        self._file = file
        self._languages: dict[str, str] = {}
        """For each name, the language in which it was first met."""

    def passages(self) -> Iterator[Passage]:
        events = XmlEvents(self._file.pieces(), self._file)
        title, in_phrases, has_text = None, False, False
        for event in events:
            if isinstance(event, End):
                in_phrases = in_phrases and event.name != "phrases"
            elif not isinstance(event, Start):
                continue
            # Some versions call a phrase <word>.
            elif event.name == "phrase" or (in_phrases and event.name == "word"):
                passage = self._passage(events.element(event), event.line)
                if passage.text.strip():
                    yield replace(passage, document=title)
                    title = None
            elif event.name == "phrases":
                in_phrases = True
            elif event.name == "interlinear-text":
                title, has_text = "", True
            elif title == "" and event.attributes.get("type") == "title":
                title = _text(events.element(event))
        if not has_text and self._file.sample.strip():
            raise self._file.error(0, "FLEx's <interlinear-text>", "no such element")

    def _passage(self, phrase: Element, line: int) -> Passage:
        fields: dict[str, object] = dict(self._items(phrase, _OF_PHRASES, line))
        text = _text(phrase.find("item[@type='txt']"))
        words, rows = [], []
        spaces: list[str] = []
        for word in phrase.iterfind("words/word"):
            mark = _text(word.find("item[@type='punct']"))
            row = self._items(word, _OF_WORDS, line)
            if form := row.pop("spelling", "") or mark or _text(word.find("item[@type='txt']")):
                row |= self._of_morphemes(word, line)
            if form := form or row.get("morphemes", ""):
                if spaces and mark and mark[0] in ".,;:!?)]”»…":
                    spaces[-1] = ""
                words.append(form)
                rows.append(row)
                spaces.append("" if mark and mark[-1] in "([“«¿¡" else " ")
            elif len(word):
                self._file.notes.on_line(line, "A word with no text was left out")
        if not words:
            return Passage(text, line=line, fields=fields, mode="lines")
        names = dict.fromkeys(name for row in rows for name in row)
        columns = {
            name + TEXT_SUFFIX * (not name.startswith(_LAYERS)): [row.get(name) for row in rows]
            for name in names
        }
        passage = replace(Passage.of_tokens(words, columns, line, spaces), fields=fields)
        places = located(words, text)
        return replace(passage, text=text, sentences=[places]) if places else passage

    def _items(self, parent: Element, names: dict[str, str], line: int) -> dict[str, str]:
        """Its values by name. One in a further language has that in its name."""
        values: dict[str, str] = {}
        for item in parent.iterfind("item"):
            type_, language = item.get("type", ""), item.get("lang", "")
            if not (value := _text(item)) or self._is_guess(item, line):
                continue
            if name := names.get(type_):
                is_first = self._languages.setdefault(name, language) == language
                values.setdefault(
                    name if is_first or type_ == "segnum" else f"{name} {language}", value
                )
            elif names is _OF_WORDS and type_ != "punct":
                self._file.notes.add("An item of a word was left out", quoted(type_))
        if names is _OF_WORDS and "spelling" not in values:
            # A word in another writing system is still the token, and no second spelling.
            values.pop(next((name for name in values if name.startswith("spelling")), ""), None)
        return values

    def _of_morphemes(self, word: Element, line: int) -> dict[str, str]:
        analysis = word.find("morphemes")
        if analysis is None or self._is_guess(analysis, line):
            return {}
        morphs = analysis.findall("morph")
        rows = [self._items(morph, _OF_MORPHEMES, line) for morph in morphs]
        forms = [row.get("morphemes", "") for row in rows]
        cells: defaultdict[str, list[str]] = defaultdict(list)
        for morph, row, form in zip(morphs, rows, forms, strict=True):
            affix = is_affix(form) or morph.get("type", "").endswith(_AFFIXES)
            for name, value in row.items():
                if not (affix and name.startswith("stem pos")):
                    cells[name].append(value)
        return {
            name: "+".join(parts) if name.startswith("stem pos") else joined(parts, forms)
            for name, parts in cells.items()
            if len(parts) == len(morphs) or name.startswith("stem pos")
        }

    def _is_guess(self, element: Element, line: int) -> bool:
        if is_guess := element.get("analysisStatus", "").startswith("guess"):
            self._file.notes.on_line(
                line, "A guess that nobody approved isn't gold: it was left out"
            )
        return is_guess


def _text(item: Element | None) -> str:
    if item is None:
        return ""
    # Text in several styles comes in runs, which may stand on lines of their own.
    runs = "".join(run.text or "" for run in item.iterfind("run"))
    return " ".join((runs or item.text or "").split())
