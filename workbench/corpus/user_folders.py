"""The user's own folders for this program, which may not exist yet. WORKBENCH_HOME moves them."""

import os
from pathlib import Path

import platformdirs

_APP = "tagging-workbench"


def cache_folder() -> Path:
    """For what can be computed again."""
    home = os.environ.get("WORKBENCH_HOME")
    return Path(home, "cache") if home else platformdirs.user_cache_path(_APP, appauthor=False)


def settings_folder() -> Path:
    home = os.environ.get("WORKBENCH_HOME")
    return Path(home) if home else platformdirs.user_config_path(_APP, appauthor=False)
