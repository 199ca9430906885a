"""A project that is small enough to know by heart.

Sentences 1 to 12 ("Tagged") are gold on `pos` and `names`. 13 to 16 ("Untagged") have no gold.
Sentence ids are the same as their numbers.
"""

from workbench.actions.editing.presets import presets
from workbench.corpus.kinds import SPANS, TAGS
from workbench.corpus.sentences import Document, Sentence
from workbench.store.opening import create_project

TAGGED = """\
The/DET dog/NOUN barks/VERB ./PUNCT
A/DET cat/NOUN sleeps/VERB ./PUNCT
The/DET can/NOUN is/AUX empty/ADJ ./PUNCT
We/PRON can/AUX swim/VERB ./PUNCT
They/PRON can/AUX see/VERB the/DET dog/NOUN ./PUNCT
Ada/PROPN/B-PER Byron/PROPN/I-PER lives/VERB in/ADP Paris/PROPN/B-LOC ./PUNCT
She/PRON opened/VERB the/DET can/NOUN ./PUNCT
The/DET old/ADJ cat/NOUN sleeps/VERB in/ADP Lima/PROPN/B-LOC ./PUNCT
Omar/PROPN/B-PER can/AUX sing/VERB ./PUNCT
A/DET small/ADJ bird/NOUN sings/VERB ./PUNCT
We/PRON saw/VERB Ada/PROPN/B-PER Byron/PROPN/I-PER in/ADP Lima/PROPN/B-LOC ./PUNCT
The/DET door/NOUN is/AUX open/ADJ ./PUNCT"""

UNTAGGED = """\
The cat can see the bird .
Ada Byron opened the door in Paris .
We can sing .
Zorp blicket quuxes wug ."""


def tagged_sentence(line):
    """From `word/POS`, or `word/POS/NAME` within a name."""
    cells = [[*cell.split("/"), "O"][:3] for cell in line.split()]
    tokens, pos, names = zip(*cells, strict=True)
    return Sentence(tokens, {"pos": pos, "names": names})


def plain_sentences(text):
    return [Sentence(tuple(line.split())) for line in text.splitlines()]


def make_project(path, documents=None, *, layers=True):
    """An open project with an empty undo history. `documents` maps names to sentences."""
    if documents is None:
        tagged = list(map(tagged_sentence, TAGGED.splitlines()))
        documents = {"Tagged": tagged, "Untagged": plain_sentences(UNTAGGED)}
    project = create_project(path, "a window")
    with project.edit("Fill") as edit:
        for name, kind, preset in (
            ("pos", TAGS, "universal-pos"),
            ("names", SPANS, "entities"),
        ):
            if layers:
                layer = project.tagsets.add_layer(edit, name, kind)
                project.tagsets.add_tags(edit, layer, presets()[preset].tags)
        for name, sentences in documents.items():
            id_ = project.text.add_document(edit, Document(name))
            project.text.append(edit, [(id_, sentence) for sentence in sentences])
    project.history.forget()
    return project
