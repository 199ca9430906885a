"""The text and the values of one word element, such as `<w pos="NOUN">plums</w>`."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from workbench.formats.markup import xml_names as names

_ANALYSES = ("ana", "lex", "interp", "l")
"""Children that each hold one possible analysis."""
_IN_MSD = {"upostag": "upos", "xpos": "xpos", "spaceafter": "space"}
"""What ParlaMint and ELTeC list among a word's features, and the attribute that each stands for."""


def words_in(element: Element) -> list[Element]:
    """The element, or the words that it is a contraction of."""
    inner = [child for child in element if child.tag.lower() in (element.tag.lower(), "dtok")]
    return inner if len(inner) > 1 or (inner and not element.attrib) else [element]


def values_of(word: Element) -> dict[str, str]:
    """By attribute or child. A word with several analyses, of which none is chosen, has none."""
    given = _with_children(word) if len(word) else word.attrib
    values = {key.lower(): " ".join(value.split()) for key, value in given.items()}
    if "ana" in values:  # It points to the tag's definition.
        values["ana"] = re.sub(r"(?<!\S)#(?=\S)", "", values["ana"])
    if "=" in values.get("msd", ""):
        items = [item.partition("=") for item in values["msd"].split("|")]
        values |= {
            _IN_MSD[key.lower()]: x.lower() if x == "No" else x
            for key, _, x in items
            if key.lower() in _IN_MSD
        }
        values["msd"] = "|".join("".join(item) for item in items if item[0].lower() not in _IN_MSD)
    return {key: value for key, value in values.items() if value not in ("", "_", "--")}


def is_ambiguous(word: Element) -> bool:
    return len(word) > 1 and len(_analyses(word)) > 1


def _analyses(word: Element) -> list[Element]:
    """Those that are chosen, or else all."""
    found = [x for x in word if x.tag.lower() in _ANALYSES and not _typed_key(x)]
    return [one for one in found if one.get("disamb") in ("1", "true")] or found


def _typed_key(child: Element) -> str | None:
    """TXM gives each value a child of its own, as in `<ana type="#frpos">NOM</ana>`."""
    if child.tag.lower() not in _ANALYSES or not (child.text or "").strip():
        return None
    key = child.get("type", "").lstrip("#").lower()
    return next((usual for usual in ("pos", "lemma") if key[2:] == usual), key)


def _with_children(word: Element) -> dict[str, str]:
    analyses, values = _analyses(word), dict[str, str]()
    for element in (word, *(analyses if len(analyses) == 1 else ())):
        for key, value in element.attrib.items():
            values.setdefault(key.lower(), value)
        for child in element:
            if typed := _typed_key(child):
                values.setdefault(typed, child.text or "")
            elif child.tag == "fs":
                values |= {f.get("name", "").lower(): _feature_value(f) for f in child.iter("f")}
            elif _is_value(child) and child.tag.lower() not in _ANALYSES:
                values.setdefault(child.tag.lower(), child.get("class") or child.text or "")
    return values


def text_of(word: Element) -> str:
    """With any spacing at its edges."""
    if not len(word) and word.text and not word.text.isspace():
        return word.text
    children = {child.tag.lower(): child for child in reversed(word)}
    if forms := [children[name] for name in names.FORMS if name in children]:
        return "".join(_own_text(forms[0])).strip() + " "
    text = "".join(_own_text(word))
    if text.strip():
        return text
    attributes = {key.lower(): value for key, value in word.attrib.items()}
    return next(
        (attributes[key] + " " for key in (*names.FORMS, "norm") if key in attributes), text
    )


def _is_value(child: Element) -> bool:
    name = child.tag.lower()
    return name in names.TAG_KEYS or name == "fs" or (name in names.TEXT_KEYS and name != "reg")


def _feature_value(feature: Element) -> str:
    """Of TEI's `<f name="pos">`, which has it as text or as `<symbol value="NOUN"/>`."""
    values = (part.get("value") or (part.text or "").strip() for part in feature.iter())
    return next(filter(None, values), "")


def _own_text(element: Element) -> Iterator[str]:
    """A word that is broken across lines comes whole."""
    text = element.text or ""
    for child in element:
        name = child.tag.lower()
        breaks = name in names.LINE_BREAKS or "\n" in text
        yield text.rstrip() if breaks else text
        gives_way = name in names.EDITED and element.tag.lower() == "choice"
        if not (gives_way or _is_value(child) or name in names.NOT_TEXT | names.BESIDE_TEXT):
            yield from _own_text(child)
        text = (
            (child.tail or "").lstrip()
            if breaks or "\n" in (child.tail or "")
            else child.tail or ""
        )
    yield text
