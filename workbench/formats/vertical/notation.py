"""What the vertical format's reader and writer share: how its lines of markup are told apart."""

import re

FORMAT = "vertical"
SENTENCE_TAGS = ("SENT", "$.", "FS")
"""What TreeTagger's tagsets call a full stop."""

_MARKUP = re.compile(r"<(/?)([?!]|[^\W\d][\w:.-]*)(?:[^\t]*>| [^\t]*=[^\t]*)")
DOCUMENTS = ("doc", "text", "document")
_SHORT_NAMES = {"sentence": "s", "sent": "s", "paragraph": "p"}
INLINE = "markup"
"""The kept column of what stands before each token, one element a line."""
ATTRIBUTES = re.compile(r"<!-- *#vrt positional-attributes:([^\t]*?)-->")
"""The comment that names the columns, as the Corpus Workbench and Korp have it."""
MOST_COLUMNS = 20  # among which tags are looked for


def element_of(line: str) -> str:
    """`s` for `<s id="1">` or `<sentence>`, `/s` for `</s>`, and nothing for a token."""
    if not (markup := _MARKUP.fullmatch(line)):
        return ""
    name = markup[2].lower()
    return markup[1] + _SHORT_NAMES.get(name, name)
