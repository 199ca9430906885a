"""The command that lists the tokens most like the cursor's on the Search page."""

from functools import partial

from workbench.actions.modelling.similar import find_similar
from workbench.corpus.records import Place
from workbench.corpus.wording import quoted
from workbench.gui.canvas.cursor import CursorView
from workbench.gui.inspector.wording import isolated
from workbench.gui.jobs import Task
from workbench.gui.workspace import Workspace


def find_similar_tokens(workspace: Workspace, canvas: CursorView) -> None:
    """By the encoder of the current layer's model, or else of another that is loaded."""
    models = filter(None, (workspace.model, *workspace.models))
    encoder = next(filter(None, (model.model.needs.encoder for model in models)), None)
    if (sentence := canvas.sentence) is None:
        return
    if sentence.blind:
        workspace.notices.say("This sentence is in a blind check. Similar tokens would be a hint.")
        return
    word = sentence.tokens[canvas.token]
    if encoder is None:
        workspace.notices.say(
            "Similar tokens are found by an encoder. Choose one in the Model menu.",
            ("Find the same word", partial(workspace.navigation.find_word, word)),
        )
        return

    def show(places: list[Place]) -> None:
        workspace.navigation.show_places(isolated(f"Tokens similar to {quoted(word)}"), places)

    work = partial(
        find_similar,
        workspace.project,
        encoder,
        sentence.tokens,
        canvas.token,
        sentence_id=sentence.id,
    )
    workspace.start(Task(work, show, key="similar tokens", title="Finding similar tokens"))
