"""Documents and sentences."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from sqlalchemy import func, select

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.origins import UNKNOWN_ORIGIN, Origin, Origins
from workbench.corpus.records import Layer, Split
from workbench.corpus.sentences import Document, Sentence, Source, Tags, Tokens
from workbench.corpus.text.folding import folded
from workbench.corpus.text.words import SplitBy
from workbench.store import schema
from workbench.store.database import DamagedProject, Database, batches, to_json
from workbench.store.gold import Gold
from workbench.store.history import Edit, Row, read_rows
from workbench.store.outline import Outline
from workbench.store.tagsets import Tagsets
from workbench.store.team.identities import Identities

TOKEN_START, TOKEN_END = "\x02", "\x03"
"""Stand around each token in `sentence.folded`, so that a whole word is found as a substring."""

ROOM = 2**32
"""Between the positions of new sentences."""
_SPLIT_BY = {by.value: by for by in SplitBy}
_NO_MARK = (None, False, "")


def searchable(tokens: Sequence[str]) -> str:
    """The tokens as the column `sentence.folded` holds them."""
    joined = (TOKEN_END + TOKEN_START).join(tokens)
    if "\0" in joined or joined.count(TOKEN_START) + joined.count(TOKEN_END) > 2 * len(tokens) - 2:
        plain = dict.fromkeys(map(ord, ("\0", TOKEN_START, TOKEN_END)), "\ufffd")
        joined = (TOKEN_END + TOKEN_START).join(token.translate(plain) for token in tokens)
    return folded(TOKEN_START + joined + TOKEN_END)


def _source_columns(source: Source | None) -> tuple[str | None, str | None]:
    return (source.format, source.data) if source else (None, None)


def _source(format_: str | None, data: str) -> Source | None:
    return Source(format_, data) if format_ else None


def _split_by(stored: str | None, spaces: object, source_format: str | None) -> SplitBy | None:
    """Format 1 didn't record it. Only raw text has tokens that touch, and no source."""
    if stored is None and (source_format or '"",' not in str(spaces)):
        return SplitBy.FILE
    return _SPLIT_BY.get(stored or "")


def _fits(sentence: Sentence) -> bool:
    lengths = {*map(len, sentence.tags.values()), len(sentence.spaces or sentence.tokens)}
    source = sentence.source
    return lengths == {len(sentence.tokens)} and (source is None or isinstance(source.data, str))


class Text:
    """Reads and writes a project's documents and sentences."""

    def __init__(self, database: Database, tagsets: Tagsets, gold: Gold) -> None:
        self._database = database
        self._tagsets = tagsets
        self._gold = gold

    def outline(self) -> Outline:
        return self._database.cached("outline", None, lambda: Outline(self._database))

    def documents(self, ids: Sequence[int]) -> dict[int, Document]:
        return {
            id_: Document(name, _source(*source))
            for batch in batches(ids)
            for id_, name, *source in read_rows(self._database, schema.document, batch)
        }

    def tokens(self, ids: Sequence[int]) -> dict[int, Tokens]:
        """For at most a batch of sentences. Those that are gone are left out."""
        query = f"SELECT id, tokens FROM sentence WHERE id IN ({','.join('?' * len(ids))})"
        rows = self._database.sql(query, tuple(ids))
        return {id_: self._database.strings(tokens) for id_, tokens in rows}

    def sentences(
        self, ids: Sequence[int], layers: Sequence[Layer], *, origins: bool = False
    ) -> dict[int, Sentence]:
        """At most a batch of sentences, whole, with their gold on these layers."""
        with self._database.lock:
            tokens = self.tokens(ids)
            originals = {row[0]: row for row in read_rows(self._database, schema.original, ids)}
            gold = {layer.name: self._gold.read(layer, ids) for layer in layers}
            set_by = {each.name: self._gold.origins(each, ids) for each in layers if origins}
        sentences = {}
        for id_ in filter(tokens.__contains__, ids):
            _, spaces, *source, split_by = originals.get(id_, (id_, None, None, None, None))
            sentences[id_] = sentence = Sentence(
                tokens[id_],
                {name: tags[id_] for name, tags in gold.items() if id_ in tags},
                self._database.strings(spaces) if spaces else None,
                _source(*source),
                {name: found[id_] for name, found in set_by.items() if id_ in found},
                _split_by(split_by, spaces, source[0]),
            )
            if not _fits(sentence):
                raise self._database.damaged("a sentence doesn't match its tags or its source")
        return sentences

    def sentence(self, id_: int) -> Sentence:
        """One sentence with its gold on every layer."""
        self._index(id_)
        return self.sentences([id_], self._tagsets.layers())[id_]

    def add_document(self, edit: Edit, document: Document) -> int:
        id_ = self._database.next_id("document")
        edit.put(schema.document, [(id_, document.name, *_source_columns(document.source))])
        return id_

    def rename_document(self, edit: Edit, id_: int, name: str) -> None:
        for _, _, *source in read_rows(self._database, schema.document, [id_]):
            edit.put(schema.document, [(id_, name, *source)])

    def rewrite_document(self, edit: Edit, id_: int, document: Document) -> None:
        edit.put(schema.document, [(id_, document.name, *_source_columns(document.source))])

    def last_document(self) -> tuple[int, str] | None:
        c = schema.document.c
        rows = self._database.run(select(c.id, c.name).order_by(c.id.desc()).limit(1))
        return (rows[0].id, rows[0].name) if rows else None

    def append(
        self, edit: Edit, sentences: Sequence[tuple[int, Sentence]], origin: Origin = UNKNOWN_ORIGIN
    ) -> list[int]:
        """Add sentences, each with the id of its document, at the end of the corpus.

        `origin` is for the tags of those that have no origins of their own.
        """
        c = schema.sentence.c
        last_document = select(func.max(c.document_id)).scalar_subquery()
        query = select(func.max(c.position)).where(c.document_id == last_document)
        end = self._database.run(query)[0][0] or 0
        first = self._database.next_id("sentence")
        placed = {
            first + n: (document_id, end + (n + 1) * ROOM, sentence)
            for n, (document_id, sentence) in enumerate(sentences)
        }
        self.write(edit, placed, origin)
        return list(placed)

    def delete(self, edit: Edit, ids: Sequence[int]) -> None:
        """Delete sentences with all that hangs on them, and any document that is left empty."""
        document_ids: set[int] = set()
        identities = Identities(self._database)
        for batch in batches(ids):
            with suppress(DamagedProject):  # deleting is a way to be rid of a damaged sentence
                identities.write(edit, identities.of(self.tokens(batch)))
            for table in schema.OF_SENTENCE:
                rows = read_rows(self._database, table, batch)
                edit.drop(table, [row[: len(table.primary_key)] for row in rows])
            rows = read_rows(self._database, schema.sentence, batch)
            document_ids.update(row[1] for row in rows)
            edit.drop(schema.sentence, [row[:1] for row in rows])
        c = schema.sentence.c
        for batch in batches(sorted(document_ids)):
            query = select(c.document_id).where(c.document_id.in_(batch)).distinct()
            used = {row[0] for row in self._database.run(query)}
            edit.drop(schema.document, [(id_,) for id_ in batch if id_ not in used])

    def mark(self, edit: Edit, ids: Sequence[int], **values: Split | bool | str | None) -> None:
        """Set any of `split`, `flagged` and `note`."""
        names = schema.mark.c.keys()[1:]
        values = {name: v.value if isinstance(v, Split) else v for name, v in values.items()}
        for batch in batches(ids):
            old = {row[0]: row[1:] for row in read_rows(self._database, schema.mark, batch)}
            new: list[Row] = []
            for id_ in batch:
                marks = dict(zip(names, old.get(id_, _NO_MARK), strict=True)) | values
                new.append((id_, *marks.values()))
            edit.put(schema.mark, [row for row in new if row[1:] != _NO_MARK])
            edit.drop(schema.mark, [row[:1] for row in new if row[1:] == _NO_MARK])

    def _index(self, id_: int) -> int:
        at = self.outline().index(id_)
        if at is None:
            raise WorkbenchError("That sentence is no longer in the project.")
        return at

    def write(
        self,
        edit: Edit,
        placed: Mapping[int, tuple[int, int, Sentence]],
        origin: Origin = UNKNOWN_ORIGIN,
    ) -> None:
        """Write sentences by id, each with the id of its document and its position."""
        rows, originals = [], []
        gold: dict[str, dict[int, Tags]] = {}
        origins: dict[str, dict[int, Origin | Origins]] = {}
        for id_, (document_id, position, sentence) in placed.items():
            tokens, spaces = sentence.tokens, sentence.spaces
            rows.append(
                (id_, document_id, position, len(tokens), searchable(tokens), to_json(tokens))
            )
            spacing = None if spaces is None else to_json(spaces)
            split_by = sentence.split_by and sentence.split_by.value
            originals.append((id_, spacing, *_source_columns(sentence.source), split_by))
            for name, tags in sentence.tags.items():
                gold.setdefault(name, {})[id_] = tags
                origins.setdefault(name, {})[id_] = sentence.origins.get(name, origin)
        edit.put(schema.sentence, rows)
        edit.put(schema.original, originals)
        for name, by_sentence in gold.items():
            self._gold.write(edit, self._tagsets.layer(name), by_sentence, origins[name])
