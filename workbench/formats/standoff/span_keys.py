"""The keys under which JSON records hold the parts of a span."""

import re
from collections.abc import Mapping
from typing import Any

START_KEYS = (
    "start", "start_offset", "begin", "start_char", "startOffset", "start_idx", "start_pos",
    "start_position", "start_index",
)  # fmt: skip
END_KEYS = (
    "end", "end_offset", "end_char", "endOffset", "end_idx", "end_pos", "end_position", "end_index",
)  # fmt: skip
TAG_KEYS = ("label", "labels", "type", "tag", "entity_type", "entity", "entity_group", "category")
PREDICTED = re.compile(r"(?i)pred(?:s?|ict\w*)|suggest\w*")
"""A list under such a key is a model's, and isn't gold."""


def first_of(span: Mapping[str, Any], keys: tuple[str, ...]) -> Any:
    for key in keys:
        if key in span:
            return span[key]
    return None
