"""The offer to finish the sentences in which spans are marked, so that a model can learn."""

from collections.abc import Callable
from functools import partial

from workbench.actions.editing.finishing import finish_marked
from workbench.corpus.records import Layer
from workbench.corpus.wording import counted
from workbench.gui.context import ProjectContext
from workbench.gui.widgets.dialogs import confirm


def offer_to_finish(
    context: ProjectContext, layer: Layer, ids: list[int], then: Callable[[], object]
) -> None:
    def finish() -> None:
        work = partial(finish_marked, context.project, layer, ids)
        context.long_edit("Finishing the marked sentences", work, lambda _: then())

    confirm(
        context.window,
        f"Treat the {counted(len(ids), 'marked sentence')} as finished?",
        "A model must also see words that are in no span. Finishing a sentence says that all its "
        "spans are marked, and that its other words are in none. Undo takes it back.\n\n"
        "To finish them one by one instead, press Enter in each.",
        "Finish and train",
        finish,
    )
