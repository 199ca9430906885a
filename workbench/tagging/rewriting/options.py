"""Which of the settings of training apply to a text layer. It is quick to import."""

from workbench.corpus.errors import WorkbenchError
from workbench.tagging.settings import OPTIONS, Settings

TEXT_OPTIONS = ("iterations", "calibrate", "seed")


def check_text_settings(settings: Settings) -> None:
    """Refuse any other setting that isn't at its default."""
    defaults = Settings()
    *titles, last = (option.title for option in OPTIONS if option.name in TEXT_OPTIONS)
    for option in OPTIONS:
        chosen = getattr(settings, option.name) != getattr(defaults, option.name)
        if chosen and option.name not in TEXT_OPTIONS:
            raise WorkbenchError(
                f"{option.title} isn't a setting of a text layer's model, which has only "
                f"{', '.join(titles)} and {last}. Leave it out."
            )
