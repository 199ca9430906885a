"""The user's own folders for this program, which may not exist yet. WORKBENCH_HOME moves them."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """For what can be computed again."""
    return _folder(platformdirs.user_cache_path, in_home="cache")


def settings_folder() -> Path:
    return _folder(platformdirs.user_config_path)


def samples_folder() -> Path:
    """Where the user's own copies of the samples go."""
    return _folder(platformdirs.user_data_path) / "samples"


def log_file() -> Path:
    return _folder(platformdirs.user_log_path) / "workbench.log"


def _folder(usual: Callable[..., Path], in_home: str = "") -> Path:
    home = os.environ.get("WORKBENCH_HOME")
    return Path(home, in_home) if home else usual("tagging-workbench", appauthor=False)
