"""Reading any format that comes as passages: a first pass finds its layers, and a second reads."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.limits import MAX_LAYER_TAGS, MAX_LAYERS
from workbench.corpus.records import LayerSpec
from workbench.corpus.sentences import Document, Sentence
from workbench.corpus.wording import quoted
from workbench.formats.contents import Item, OpenedFile, unused_name
from workbench.formats.io.input_file import InputFile
from workbench.formats.options import MAIN_LAYER, ReadOptions
from workbench.formats.schemes import FileLayer, shows_scheme
from workbench.formats.source_data import SourceData
from workbench.formats.standoff.layering import MOST_FURTHER_LAYERS, further_name, lay_out
from workbench.formats.standoff.passages import CharSpan, Passage
from workbench.formats.standoff.tagged_sentences import Laid, on_line, tagged_sentences, trimmed
from workbench.formats.value_columns import feature_values

Scan = Callable[[bool], Iterable[Passage]]
"""Goes through a file's passages from its start: as a peek, or to read them all."""

_SAMPLE_SENTENCES = 500


def read_passages(
    file: InputFile,
    options: ReadOptions,
    scan: Scan,
    *,
    order: Sequence[str] = (),
    of_spans: bool = False,
    only_columns: Collection[str] | None = None,
) -> OpenedFile:
    """The main layer is the first of tags or spans: in `order`, or else as the file has them.

    A format `of_spans` always has a span layer, which gets the usual name if it is the only one.
    If a file is known to have `only_columns`, the first pass ends once it has a sample of each.
    """
    survey = _Survey(file)
    if not options.untagged:
        with file.looking_ahead():
            for passage in scan(not file.seekable):
                survey.add(passage)
                if only_columns is not None and all(map(survey.has_sample, only_columns)):
                    break
    reader = _Reader(file, options, survey, order, of_spans)
    return OpenedFile(options, tuple(reader.layers), reader.items(scan))


def _by_layer(marks: Iterable[CharSpan]) -> dict[str, list[CharSpan]]:
    layers = defaultdict(list)
    for mark in marks:
        layers[mark.layer].append(mark)
    return layers


@dataclass(slots=True)
class _Column:
    sample: list[Sequence[str | None]] = field(default_factory=list)
    values: set[str | None] = field(default_factory=set)


class _Survey:
    """The layers that a file has any value on."""

    def __init__(self, file: InputFile) -> None:
        self._file = file
        self.columns: defaultdict[str, _Column] = defaultdict(_Column)
        self.spans: dict[str, int] = {}
        """For each span layer, how many layers its spans need."""

    def has_sample(self, name: str) -> bool:
        return name in self.columns and len(self.columns[name].sample) >= _SAMPLE_SENTENCES

    def add(self, passage: Passage) -> None:
        self._file.progress.check()
        for name, cells in passage.columns.items():
            column = self.columns[name]
            if len(column.sample) < _SAMPLE_SENTENCES and shows_scheme(cells):
                column.sample.append(cells)
            if len(column.values) <= MAX_LAYER_TAGS:
                column.values.update(filter(None, cells))
        for name, marks in _by_layer(trimmed(passage, self._file)).items():
            laid = lay_out(marks)
            self.spans[name] = max(self.spans.get(name, 1), len(laid))
            if len(laid) > MOST_FURTHER_LAYERS + 1:
                limit = f"spans that fit on {MOST_FURTHER_LAYERS + 1} layers without crossing"
                raise self._file.error(laid[-1][0].line, limit, "more that overlap")
        if len(self.columns) + sum(self.spans.values()) > MAX_LAYERS:
            raise self._file.error(passage.line, f"at most {MAX_LAYERS} layers", "more")


class _Reader:
    def __init__(
        self,
        file: InputFile,
        options: ReadOptions,
        survey: _Survey,
        order: Sequence[str],
        of_spans: bool,
    ) -> None:
        self._file, self._options = file, options
        self._one_span_layer = of_spans and len(survey.spans) <= 1
        depths = survey.spans
        if self._one_span_layer:
            depths = {MAIN_LAYER: max(depths.values(), default=1)}
        self._columns = {
            key: self._guessed(key, column)
            for key, column in survey.columns.items()
            if column.values
        }
        found = [(key, layer.spec) for key, layer in self._columns.items()]
        spans = [(key, LayerSpec(key, SPANS)) for key in depths]
        found = spans + found if of_spans else found + spans
        ranks = {name: rank for rank, name in enumerate(dict.fromkeys(order))}
        found.sort(key=lambda pair: ranks.get(pair[0], len(ranks)))
        found.sort(
            key=lambda pair: (pair[1].name != options.tag_key, not pair[1].kind.values_are_tags)
        )
        self.layers: list[LayerSpec] = []
        self._spans: dict[str, list[str]] = {}
        """For each span layer of the file, its name and those of its further layers."""
        for key, layer in found:
            name = self._add(layer)
            if (key, layer) in spans and key not in self._spans:
                self._spans[key] = [name]
            else:
                self._columns[key] = replace(self._columns[key], name=name)
        names = [layer.name for layer in self.layers]
        if options.tag_key not in (None, *names) and not (of_spans or options.untagged):
            others = ", ".join(map(quoted, names)) or "no tags"
            raise file.error(0, f"tags under {quoted(options.tag_key or '')}", others)
        wanted = (options.layer or "").strip()
        renamed = wanted and wanted.casefold() not in (x.name.casefold() for x in self.layers)
        for key, names in self._spans.items():
            name = wanted if renamed and names[0] == self.layers[0].name else names[0]
            further = (further_name(name, number) for number in range(1, depths[key]))
            names += [self._add(LayerSpec(each, SPANS)) for each in further]

    def _guessed(self, name: str, column: _Column) -> FileLayer:
        layer = FileLayer.guessed(name, column.sample or [list(column.values)], self._file)
        is_text = layer.spec.kind is TAGS and len(column.values) > MAX_LAYER_TAGS
        return replace(layer, token_kind=TEXT) if is_text else layer

    def _add(self, layer: LayerSpec) -> str:
        name = unused_name(layer.name, (other.name for other in self.layers))
        self.layers.append(LayerSpec(name, layer.kind))
        return name

    def items(self, scan: Scan) -> Iterator[tuple[int, Item]]:
        file, options = self._file, self._options
        for passage in scan(False):
            file.progress.check()
            line = passage.line
            if isinstance(passage.document, str):
                yield line, Document(passage.document)
            mode = passage.mode or options.text_mode or "prose"
            passage = self._prepared(passage)
            waiting, fields = None, passage.fields
            for sentence in tagged_sentences(passage, self._laid(passage), mode, file):
                if waiting:
                    yield line, self._finished(waiting, line, fields, options.keep_source_tags)
                    fields = {}
                waiting = sentence
            if waiting:
                yield line, self._finished(waiting, line, fields, False)
            else:
                file.notes.add("A record with no text was left out", on_line(line).strip())

    def _prepared(self, passage: Passage) -> Passage:
        """With only the gold that is wanted, and its columns under their layers' names."""
        options = self._options
        if options.untagged or (options.empty == "unknown" and not passage.marks):
            passage = passage.without_spans()
        elif passage.maybe_unseen and not passage.marks and self._spans and not options.empty:
            remark = (
                "A text with no spans was marked as all outside, though perhaps nobody annotated "
                "it. If so, choose to leave such texts untagged, with --empty unknown"
            )
            self._file.notes.on_line(passage.line, remark)
        if not passage.columns:
            return passage
        cells = passage.columns.items()
        named = {self._columns[key].name: one for key, one in cells if key in self._columns}
        return replace(passage, columns=named)

    def _laid(self, passage: Passage) -> Laid:
        marks = list(trimmed(passage, self._file))
        by_layer = {MAIN_LAYER: marks} if self._one_span_layer else _by_layer(marks)
        unplaced = [mark for key in by_layer.keys() - self._spans for mark in by_layer[key]]
        layers = {}
        for key, names in self._spans.items():
            laid = lay_out(by_layer.get(key, ()))
            for name, moved in zip(names[1:], laid[1:], strict=False):
                remark = "A span that crosses another, or nests too deep, was put on the layer"
                self._note(f"{remark} {quoted(name)}", moved, passage.text)
            unplaced += [mark for marks in laid[len(names) :] for mark in marks]
            layers[key] = list(zip(names, laid + [[]] * len(names), strict=False))
        # Only a pipe, whose start is all that can be surveyed, has any of these.
        self._note("A span needs a further layer, and was left out", unplaced, passage.text)
        return layers

    def _note(self, remark: str, marks: Iterable[CharSpan], text: str) -> None:
        for mark in marks:
            words = quoted(text[mark.start : min(mark.end, mark.start + 50)])
            self._file.notes.add(remark, f"{mark.tag} {words}{on_line(mark.line)}")

    def _finished(
        self, sentence: Sentence, line: int, fields: dict[str, object], goes_on: bool
    ) -> Sentence:
        tags = dict(sentence.tags)
        for layer in self._columns.values():
            if cells := tags.get(layer.name):
                if layer.token_kind is FEATURES:
                    # Beside a word with features, one with none has none.
                    first = next((x for x in self.layers if x.kind is TAGS), layer)
                    tagged = zip(cells, sentence.tags_on(first.name), strict=True)
                    cells = feature_values(cells, [cell or tag for cell, tag in tagged])
                tags[layer.name] = layer.read(cells, [line] * len(cells), self._file)
        kept = SourceData(fields=fields, goes_on=goes_on).source(self._options.format or "")
        return replace(sentence, tags=tags, source=kept)
