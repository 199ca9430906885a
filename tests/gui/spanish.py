"""A few Spanish sentences on four layers, and the steps that tests of several layers share.

Sentences 1 to 16 are gold: eight, twice over. 17 to 19 have none. Ids are the same as numbers.
"""

from workbench.actions.editing.presets import presets
from workbench.corpus.features import bundle_of
from workbench.corpus.kinds import FEATURES, SPANS, TAGS, TEXT
from workbench.corpus.records import Place
from workbench.corpus.sentences import Document, Sentence
from workbench.store.opening import create_project

TAGGED = """\
la/DET/fs/el casa/NOUN/fs/casa brilla/VERB/3s/brillar ./PUNCT//.
las/DET/fp/el casas/NOUN/fp/casa brillan/VERB/3p/brillar ./PUNCT//.
el/DET/ms/el gato/NOUN/ms/gato canta/VERB/3s/cantar ./PUNCT//.
los/DET/mp/el gatos/NOUN/mp/gato cantan/VERB/3p/cantar ./PUNCT//.
Ana/PROPN//Ana cocina/VERB/3s/cocinar el/DET/ms/el pollo/NOUN/ms/pollo ./PUNCT//.
la/DET/fs/el cocina/NOUN/fs/cocina brilla/VERB/3s/brillar ./PUNCT//.
Ana/PROPN//Ana mira/VERB/3s/mirar las/DET/fp/el mesas/NOUN/fp/mesa ./PUNCT//.
los/DET/mp/el perros/NOUN/mp/perro miran/VERB/3p/mirar la/DET/fs/el mesa/NOUN/fs/mesa ./PUNCT//."""
UNTAGGED = ["las mesas brillan .", "la cocina canta .", "Ana sale del banco ."]
FIRST_UNTAGGED = 17
PAIRS = {
    "f": "Gender=Fem",
    "m": "Gender=Masc",
    "s": "Number=Sing",
    "p": "Number=Plur",
    "3": "Person=3",
}


def _tagged(line):
    tokens, tags, letters, lemmas = zip(*(cell.split("/") for cell in line.split()), strict=True)
    bundles = tuple(bundle_of(map(PAIRS.get, each)) for each in letters)
    names = tuple("B-PER" if tag == "PROPN" else "O" for tag in tags)
    return Sentence(tokens, {"upos": tags, "feats": bundles, "lemma": lemmas, "names": names})


def make_project(path):
    sentences = 2 * list(map(_tagged, TAGGED.splitlines()))
    sentences += [Sentence(tuple(line.split())) for line in UNTAGGED]
    project = create_project(path, "a window")
    with project.edit("Fill") as edit:
        for name, kind, preset in (
            ("upos", TAGS, "universal-pos"),
            ("feats", FEATURES, "universal-features"),
            ("lemma", TEXT, None),
            ("names", SPANS, "entities"),
        ):
            layer = project.tagsets.add_layer(edit, name, kind)
            project.tagsets.add_tags(edit, layer, presets()[preset].tags if preset else ())
        document = project.text.add_document(edit, Document("Casas"))
        project.text.append(edit, [(document, sentence) for sentence in sentences])
    project.history.forget()
    return project


def layer_named(user, name):
    return next(layer for layer in user.workspace.layers if layer.name == name)


def show(user, *names):
    user.workspace.show_layers([layer_named(user, name).id for name in names])
    user.wait()


def go(user, sentence_id, token, name):
    user.workspace.navigation.go_to(Place(sentence_id, token, layer_named(user, name).id))
    user.wait()


def cursor(user):
    """The sentence's number, the token and the layer."""
    canvas = user.page.canvas
    assert canvas.tiers[canvas.tier].name == user.workspace.layer.name
    return canvas.row + 1, canvas.token, user.workspace.layer.name


def gold(user, sentence_id, name):
    """From the file."""
    return user.workspace.project.views.annotated(layer_named(user, name), [sentence_id])[0].gold


def column(user, token):
    """What the canvas shows under a word of the cursor's sentence."""
    canvas = user.page.canvas
    return [tier.shown[token] for tier in canvas.layout_of(canvas.row).analysis.tiers]
