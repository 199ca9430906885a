"""Adding and removing a layer's lists of phrases (gazetteers), and finding where they match."""

from dataclasses import dataclass, replace
from itertools import chain, count, filterfalse
from pathlib import Path

from workbench.actions.editing.tagsets import tag_for
from workbench.actions.names import LONGEST_NAME, checked_name
from workbench.corpus.errors import WorkbenchError
from workbench.corpus.kinds import SPANS
from workbench.corpus.limits import MAX_LAYER_TAGS
from workbench.corpus.list_entries import ListEntries
from workbench.corpus.progress import Progress
from workbench.corpus.records import Layer, Place, Tag
from workbench.corpus.sentences import Tokens
from workbench.corpus.text.phrases import VARIANT, PhraseList, Phrases, longest_first, phrase_key
from workbench.corpus.wording import counted, quoted
from workbench.formats.phrase_lists import looks_like_list as looks_like_list
from workbench.formats.phrase_lists import read_list
from workbench.formats.repair import multiword_tokens
from workbench.store.database import BATCH, batches
from workbench.store.history import Change, Edit
from workbench.store.lists import StoredList
from workbench.store.project import Project

_EXAMPLES = 50
_KEYS_AT_ONCE = 10_000
_SEARCHED_FOR_CONTRACTIONS = 5_000  # sentences, which is enough to meet all the usual ones


@dataclass(frozen=True, slots=True)
class ListFile:
    """A list as its file has it. Phrases that have no tag there have the tag ""."""

    entries: PhraseList
    file_name: str
    first_untagged: int
    """The line of the first such phrase, or 0."""
    notes: tuple[str, ...]

    @property
    def own_tags(self) -> list[str]:
        return [tag for tag in self.entries.tags if tag]


@dataclass(frozen=True, slots=True)
class ListMatch:
    """A match in its sentence."""

    sentence_id: int
    tokens: Tokens
    start: int
    end: int
    tag: str


@dataclass(frozen=True, slots=True)
class ListMatches:
    """Where a list occurs in a project's text, whatever the gold there."""

    entries: int
    matched: int
    """How many of the entries occur."""
    places: list[Place]
    examples: list[ListMatch]
    """The first match of each of the first few entries that occur."""

    @property
    def summary(self) -> str:
        entries = counted(self.entries, "entry", "entries")
        if not self.matched:
            return f"{entries}, of which none is in the text."
        verb = "is" if self.matched == 1 else "are"
        places = counted(len(self.places), "place")
        return f"{entries}, of which {self.matched:,} {verb} in the text, in {places}."


def read_list_file(
    path: Path,
    progress: Progress,
    *,
    one_tag: bool = False,
    encoding: str | None = None,
    project: Project | None = None,
) -> ListFile:
    """Long work. With `one_tag`, any tags in the file are set aside.

    Entries also match with their contractions split, as they are in the `project`.
    """
    progress.stage(f"Reading {path.name}")
    read = read_list(path, progress, encoding)
    notes, tags = list(read.notes), dict.fromkeys(read.tags)
    if len(tags) > MAX_LAYER_TAGS or (one_tag and any(tags)):
        example = quoted(next(filter(None, tags)))
        notes.append(f"{path.name}: The column with {example} wasn't read as tags.")
        read = ListEntries(read.phrases, [""] * len(read.phrases), 1)
    by_tag, ambiguous = _keys_by_tag(read, progress)
    if ambiguous:
        notes.append(
            f"{path.name}: {counted(len(ambiguous), 'phrase')} had more than one tag, such as "
            f"{quoted(ambiguous[0])}. The first was kept."
        )
    if project and (contractions := _contractions(project, progress)):
        _add_variants(by_tag, contractions, progress)
    phrases = Phrases(list(by_tag.values()))
    if not len(phrases):
        raise WorkbenchError(f"The list {path.name} has no visible phrase.")
    _ = phrases.packed  # now, so that the edit which adds the list is quick
    name = "".join(filter(str.isprintable, path.stem))[:LONGEST_NAME].strip() or "list"
    entries = PhraseList(name, tuple(by_tag), phrases)
    return ListFile(entries, path.name, read.first_untagged, tuple(notes))


def _keys_by_tag(read: ListEntries, progress: Progress) -> tuple[dict[str, list[str]], list[str]]:
    """Each key under its first tag, and the phrases that had another too."""
    by_tag: dict[str, list[str]] = {tag: [] for tag in dict.fromkeys(read.tags)}
    first: dict[str, str] = {}
    ambiguous = {}
    for number, (phrase, tag) in enumerate(zip(read.phrases, read.tags, strict=True)):
        if not number % _KEYS_AT_ONCE:
            progress.check()
        key = phrase_key(phrase)
        if len(by_tag) == 1 or first.setdefault(key, tag) == tag:
            by_tag[tag].append(key)
        else:
            ambiguous[key] = phrase
    return by_tag, list(ambiguous.values())


def _contractions(project: Project, progress: Progress) -> dict[str, str]:
    """The keys of multiword tokens and of their words, such as "del" and "de el"."""
    ids, found = project.text.outline().ids.tolist(), dict[str, str]()
    for batch in batches(ids[:: len(ids) // _SEARCHED_FOR_CONTRACTIONS + 1]):
        progress.check()
        for sentence in project.text.sentences(batch, ()).values():
            for start, end, form in multiword_tokens(sentence):
                found.setdefault(phrase_key(form), phrase_key(" ".join(sentence.tokens[start:end])))
    return {form: words for form, words in found.items() if form != words and " " not in form}


def _add_variants(
    by_tag: dict[str, list[str]], contractions: dict[str, str], progress: Progress
) -> None:
    entries = set(chain.from_iterable(by_tag.values()))
    for keys in by_tag.values():
        for some in batches(keys.copy(), _KEYS_AT_ONCE):
            progress.check()
            for pieces in filterfalse(contractions.keys().isdisjoint, map(str.split, some)):
                if (variant := " ".join(map(contractions.get, pieces, pieces))) not in entries:
                    keys.append(VARIANT + variant)


def takes_lists(layer: Layer) -> bool:
    return layer.kind.values_are_tags


def new_layer_name(project: Project) -> str:
    """For the layer of spans that `add_list` makes if it is given none."""
    taken = {layer.name for layer in project.tagsets.layers()}
    names = (f"entities {number}" if number > 1 else "entities" for number in count(1))
    return next(name for name in names if name not in taken)


def add_list(
    project: Project,
    layer: Layer | None,
    file: ListFile,
    tag: str | None = None,
    name: str | None = None,
) -> Change:
    """Add a list as one edit, with the tags that it needs. It replaces one of the same name.

    `tag` is for the phrases that have none. With no `layer`, one of spans is made, which can be
    given a `name`. The change's place names the layer.
    """
    if layer and not takes_lists(layer):
        raise WorkbenchError(
            f"A list gives phrases a tag, and {quoted(layer.name)} holds {layer.kind.holds}. "
            "Choose a layer of tags or of spans."
        )
    if file.first_untagged and tag is None:
        where = f", line {file.first_untagged:,}" if file.own_tags else ""
        raise WorkbenchError(
            f"{file.file_name}{where}: No tag stands beside the phrase. Name the list's tag, or "
            "give a table of phrase and tag."
        )
    name = new_layer_name(project) if name is None else checked_name(name, "layer")
    with project.edit(f"Add the list {quoted(file.entries.name)}") as edit:
        layer = layer or project.tagsets.add_layer(edit, name, SPANS)
        tags = tuple(_tag(project, layer, own or tag or "") for own in file.entries.tags)
        _add(project, edit, layer, replace(file.entries, tags=tags))
        edit.place = Place(layer_id=layer.id)
    return edit.change


def _tag(project: Project, layer: Layer, typed: str) -> str:
    name = tag_for(project, layer, typed)
    if name == layer.kind.outside:
        raise WorkbenchError(f"A list can't be for {name}, which stands for no span. Name a type.")
    return name


def _add(project: Project, edit: Edit, layer: Layer, new: PhraseList) -> None:
    ids = project.tagsets.codes(layer).ids
    missing = [Tag(name) for name in dict.fromkeys(new.tags) if name and name not in ids]
    project.tagsets.add_tags(edit, layer, missing)
    if old := _replaced(project, layer, new):
        project.lists.remove(edit, old)
    project.lists.add(edit, layer, new)


def _replaced(project: Project, layer: Layer, new: PhraseList) -> StoredList | None:
    """An earlier version of a list: one with its name and one of its tags."""
    alike = (one for one in project.lists.on(layer) if one.name == new.name)
    return next((one for one in alike if set(one.tags) & set(new.tags)), None)


def remove_list(project: Project, layer: Layer, stored: StoredList) -> Change:
    """Gold stays, and so does what a model has learned from it."""
    with project.edit(f"Remove the list {quoted(stored.name)}", Place(layer_id=layer.id)) as edit:
        project.lists.remove(edit, stored)
    return edit.change


def find_matches(project: Project, entries: PhraseList, progress: Progress) -> ListMatches:
    """Long work."""
    ids, places, examples = project.text.outline().ids.tolist(), [], list[ListMatch]()
    spellings, keys = set[Tokens](), set[str]()
    for number, batch in enumerate(batches(ids)):
        progress.stage("Matching the list", number * BATCH, len(ids))
        sentences = project.text.tokens(batch)
        for id_ in batch:
            tokens = sentences.get(id_, ())
            for start, end, group in longest_first(entries.find(tokens)):
                places.append(Place(id_, start))
                if (words := tokens[start:end]) in spellings:
                    continue
                spellings.add(words)
                keys.add(phrase_key(" ".join(words)))
                if len(examples) < min(len(keys), _EXAMPLES):
                    examples.append(ListMatch(id_, tokens, start, end, entries.tags[group] or ""))
    # An entry may occur both with a contraction and with its words.
    return ListMatches(len(entries.phrases), min(len(keys), len(entries.phrases)), places, examples)
