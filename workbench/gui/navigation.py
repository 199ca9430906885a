"""How one part of the window asks for another to be shown."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from workbench.corpus.queries import Query
from workbench.corpus.records import Place


class Navigation(QObject):
    """Pages call the methods, and the shell answers the signals."""

    page_wanted = Signal(str)
    place_wanted = Signal(object)
    word_wanted = Signal(str)
    query_wanted = Signal(object)
    places_wanted = Signal(str, object)
    import_wanted = Signal(object)
    blind_check_wanted = Signal()
    """Annotate should list the sentences of the blind check."""
    conflicts_wanted = Signal()
    """The conflicts that merges have left should be shown."""
    layer_wanted = Signal()
    """The user should be asked to add a layer."""
    focus_wanted = Signal()
    """The page that is shown should take the keys."""
    encoder_wanted = Signal()
    """The user should be asked which encoder to use, and how large its cache may be."""

    def show_page(self, title: str) -> None:
        self.page_wanted.emit(title)

    def go_to(self, place: Place) -> None:
        """Show a token on the Annotate page, on its layer if the place names one."""
        self.place_wanted.emit(place)

    def find_word(self, word: str) -> None:
        self.word_wanted.emit(word)

    def show_query(self, query: Query) -> None:
        self.query_wanted.emit(query)

    def show_places(self, title: str, places: Sequence[Place]) -> None:
        """List some tokens on the Search page, ready to be corrected."""
        self.places_wanted.emit(title, places)

    def import_files(self, paths: Sequence[Path] = ()) -> None:
        """Open the import dialog. With no paths, the user is asked for some."""
        self.import_wanted.emit(list(paths))
