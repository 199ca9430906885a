"""Where a list matches: a few matches in a table, and all of them on the Search page."""

from collections.abc import Sequence

from workbench.actions.editing.lists import ListMatch
from workbench.corpus.records import Place
from workbench.corpus.wording import quoted
from workbench.gui.widgets.table import Column, Table
from workbench.gui.workspace import Workspace


class MatchTable(Table):
    """The first match of each of a list's first entries, in its sentence."""

    def __init__(self) -> None:
        super().__init__("Matches")
        self.horizontalHeader().hide()

    def show_examples(self, examples: Sequence[ListMatch], *, with_tags: bool) -> None:
        sentence = Column("Match", lambda match: " ".join(match.tokens), context=_in_context)
        tag = Column("Tag", lambda match: match.tag, 110)
        self.fill([sentence, tag] if with_tags else [sentence], examples)
        self.clearSelection()


def _in_context(match: ListMatch) -> tuple[Sequence[str], int]:
    tokens, start, end = match.tokens, match.start, match.end
    return [*tokens[:start], " ".join(tokens[start:end]), *tokens[end:]], start


def show_matches(workspace: Workspace, name: str, places: Sequence[Place]) -> None:
    workspace.navigation.show_places(f"Matches of the list {quoted(name)}", places)
