"""A first pass through an XML file, which finds the part that each of its elements plays."""

from collections import defaultdict
from dataclasses import dataclass, field

from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.xml_events import End, Start, XmlEvents
from workbench.formats.markup import xml_names as names
from workbench.formats.markup.xml_words import text_of, values_of, words_in

_LINES = names.SENTENCES | {"fragment"}
_MOST_NAMES = 5000  # of elements, and of attributes. No schema comes near it.


def lower_case(start: Start) -> Start:
    """With the name that its part is known by. XCES marks sentences as `<chunk type="s">`."""
    attributes = {key.lower(): value for key, value in start.attributes.items()}
    name = start.name.lower()
    if name == "chunk" and attributes.get("type") in ("s", "p"):
        name = attributes["type"]
    elif name not in names.WORDS and _is_word(name, attributes):
        name = "w"
    elif name in ("span", "em", "mark") and (type_ := _styled_type(attributes)):
        name, attributes = "entity", {"type": type_}
    return Start(name, attributes, start.line)


def _is_word(name: str, attributes: dict[str, str]) -> bool:
    """As TIGER's `<t word="plums">` is, or `<instance pos="NOUN">`."""
    pos = attributes.get("pos", "")  # With a digit in front it is a position.
    has_tag = bool(pos) and not pos[0].isdigit() and name not in names.NO_WORDS
    return has_tag or (name == "t" and "word" in attributes)


def _styled_type(attributes: dict[str, str]) -> str | None:
    """The tag, if what is usually formatting marks an entity, as `<span class="PER">` does."""
    given = (attributes[key] for key in ("categ", "data-entity", "label") if key in attributes)
    style = attributes.get("class", "")
    return next(given, style if style.isupper() and style.isalpha() else None)


@dataclass(slots=True)
class _Open:
    """An element whose end is still to come."""

    name: str
    has_text: bool = False
    has_words: bool = False
    has_inner_text: bool = False
    has_spacing: bool = False
    children: set[str] = field(default_factory=set)


class XmlSurvey:
    """An element that has no known meaning marks a span if it ever stands in running text."""

    def __init__(self, file: InputFile, tag_key: str | None) -> None:
        self.is_tei = False
        self.elements: dict[str, str] = {}
        """Each name in lower case, and as it is first written."""
        self.keys: defaultdict[str, set[str]] = defaultdict(set)
        """The attributes and children of words, with the first values of those that hold tags."""
        self.stand_off: str | None = None
        """The first element that points into the text by offsets."""
        self._parents: defaultdict[str, set[str]] = defaultdict(set)
        self._in_text: set[str] = set()
        self._around_blocks: set[str] = set()
        self._around_words: set[str] = set()
        self._around_text: set[str] = set()
        self._in_words = self._outside_words = 0
        self.is_spaced = False
        """Whether it shows the spacing between its words at all."""
        self._walk(file)
        known = {*names.TAG_KEYS, *names.TEXT_KEYS, tag_key}
        # TEI also uses <w> and <c> for a few odd words and letters in plain text.
        self.has_words = bool(self.keys.keys() & known) or self._in_words > self._outside_words
        if self.has_words:
            self._in_text &= self._around_words
        self.spans = {name for name in self.elements if self._is_span(name)}
        marked = self.spans | (names.WORDS if self.has_words else set())
        self.holders = {parent for name in marked for parent in self._parents.get(name, ())}
        """The elements that ever have a word or a span directly inside."""
        self.inline = {name for name in self.elements if self._is_inline(name)}
        """Those that running text goes on through."""

    @property
    def unknown(self) -> list[str]:
        """The elements that play no known part, as they are written."""
        known = (
            *(names.CONTAINERS, names.PARAGRAPHS, names.SENTENCES, names.FORMATTING, self.spans),
            *(names.LINE_BREAKS, names.NOT_TEXT, names.BESIDE_TEXT, self._in_text),
        )
        return [x for name, x in self.elements.items() if not any(name in each for each in known)]

    def _is_inline(self, name: str) -> bool:
        if name in names.SENTENCES or name in names.CONTAINERS - {"title"}:
            return False
        if name in names.PARAGRAPHS or name == "title":
            return name in ("u", "title") and name in self._in_text
        is_known = name in names.FORMATTING or name in names.LINE_BREAKS or name in self.spans
        is_known = is_known or (name == "seg" and "w" in self.elements and name not in self.holders)
        return self.is_tei or is_known or name in self._in_text

    def _is_span(self, name: str) -> bool:
        if name in self._around_blocks or name not in self._around_text:
            return False
        if self.is_tei:
            return name in names.TYPED_ENTITIES | names.NAMED_ENTITIES | names.PHRASES
        structure = names.CONTAINERS | names.PARAGRAPHS | names.SENTENCES | names.LINE_BREAKS
        is_plain = name in structure | names.FORMATTING | names.NOT_TEXT | names.BESIDE_TEXT
        # <TITLE> and <DATE> in running text are entities, where <title> and <b> aren't.
        is_entity = self.elements[name] in ("TITLE", "DATE", "ITEM", "CELL", "QUOTE", "CODE")
        stands_alone = name in names.TYPED_ENTITIES - {"name"} and name != self.stand_off
        return stands_alone or (name in self._in_text and (is_entity or not is_plain))

    def _walk(self, file: InputFile) -> None:
        events = XmlEvents(file.pieces(), file)
        around = [_Open("")]
        for event in events:
            parent = around[-1]
            if isinstance(event, str):
                parent.has_text |= not event.isspace()
                parent.has_spacing |= parent.has_words
                self._outside_words += len(event.strip())
            elif isinstance(event, End):
                around.pop()
                if parent.has_text or parent.has_inner_text or parent.has_words:
                    self._around_text.add(parent.name)
                    around[-1].has_inner_text = True
                # A line may be one entity, with no other text beside it.
                if (
                    self.elements[parent.name].isupper()
                    and around[-1].name in _LINES
                    and parent.has_text
                    and not parent.children
                ):
                    self._in_text.add(parent.name)
                if parent.has_words:
                    self._around_words.add(parent.name)
                    around[-1].has_words = True
                if parent.has_text or not names.WORDS.isdisjoint(parent.children):
                    self._in_text |= parent.children
                if (names.SENTENCES | {"p"}) & parent.children or (
                    self._around_blocks & parent.children
                ):
                    self._around_blocks.add(parent.name)
            elif inner := self._start(event, parent, events):
                around.append(inner)
                if len(self.elements) + len(self.keys) > _MOST_NAMES:
                    limit = f"at most {_MOST_NAMES:,} different elements and attributes"
                    raise file.error(event.line, limit, "more")

    def _start(self, event: Start, parent: _Open, events: XmlEvents) -> _Open | None:
        """The element, unless it has been read to its end."""
        name, attributes, _ = start = lower_case(event)
        self.elements.setdefault(name, event.name)
        self.is_tei |= name in names.TEI_ROOTS
        if name in names.NOT_TEXT or (name in names.BESIDE_TEXT and name != "rdg"):
            events.skip()
            return None
        self._parents[name].add(parent.name)
        if name in names.WORDS:
            element = events.element(start)
            for word in words_in(element):
                for key, value in values_of(word).items():
                    seen = self.keys[key]
                    if key in names.TAG_KEYS and len(seen) < MAX_LAYER_TAGS:
                        seen.add(value)
            self._in_words += len("".join(element.itertext()).strip()) + 1
            self.is_spaced = self.is_spaced or parent.has_spacing or " " in text_of(element)
            parent.has_words = True
            parent.children.add(name)
            return None
        if not self.is_tei and any(keys <= attributes.keys() for keys in names.OFFSET_KEYS):
            # An empty one points elsewhere. One with text in it may still be an inline span.
            self.stand_off = self.stand_off or name
            if not parent.has_text:
                return _Open(name)
        parent.children.add(name)
        return _Open(name)
