"""Small projects for tests, from sentences written as `word/TAG`."""

from workbench.corpus.kinds import TAGS
from workbench.corpus.progress import Progress
from workbench.corpus.sentences import Document, Sentence

ANIMALS = [
    "the/DET dog/NOUN barks/VERB",
    "a/DET cat/NOUN sleeps/VERB",
    "the/DET old/ADJ cat/NOUN eats/VERB fish/NOUN",
    "dogs/NOUN fish/VERB",
    "a/DET small/ADJ dog/NOUN chases/VERB the/DET cat/NOUN",
    "cats/NOUN sleep/VERB",
]
PLACES = [
    "Rain/O fell/O on/O New/B-LOC York/I-LOC",
    "Darwin/B-PER left/O Plymouth/B-LOC",
    "Charles/B-PER Darwin/I-PER saw/O Lima/B-LOC",
    "Snow/O fell/O on/O Oslo/B-LOC",
]


def sentence(line, layer="pos"):
    """A word with no `/TAG` is unknown."""
    pairs = [word.partition("/") for word in line.split()]
    return Sentence(tuple(p[0] for p in pairs), {layer: tuple(p[2] or None for p in pairs)})


def fill(project, lines, layer="pos", kind=TAGS, document="Text"):
    """Add a document, and the layer if it is new. Returns the layer and the sentences' ids."""
    with project.edit("Fill") as edit:
        if layer not in [present.name for present in project.tagsets.layers()]:
            project.tagsets.add_layer(edit, layer, kind)
        document_id = project.text.add_document(edit, Document(document))
        ids = project.text.append(edit, [(document_id, sentence(line, layer)) for line in lines])
    return project.tagsets.layer(layer), ids


def seen(project, layer, id_):
    return project.views.annotated(layer, [id_])[0]


def written(project, layer, id_):
    """A sentence's gold in the form that `sentence` reads."""
    shown = seen(project, layer, id_)
    pairs = zip(shown.tokens, shown.gold, strict=True)
    return " ".join(word if tag is None else f"{word}/{tag}" for word, tag in pairs)


def contents(project):
    """Everything that a person put into a project, in a form that can be compared."""
    layers, outline = project.tagsets.layers(), project.text.outline()
    ids = outline.ids.tolist()
    marks = project.views.scan(None, ids, Progress(), "")
    return {
        "layers": [(layer, project.tagsets.tags(layer)) for layer in layers],
        "documents": project.text.documents(sorted(set(outline.document_ids.tolist()))),
        "sentences": list(project.text.sentences(ids, layers).items()),
        "marks": [(s.document_id, s.split, s.flagged, s.note) for s in marks],
        "progress": [(project.gold.done(x), project.gold.tokens(x)) for x in layers],
        "dismissals": [project.gold.dismissals(layer) for layer in layers],
    }
