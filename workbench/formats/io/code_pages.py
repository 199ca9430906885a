"""Choosing among legacy code pages.

A corpus file is mostly tags and ASCII, which leaves a general detector little to go on. So each
usual code page is first judged by its other characters alone: whether they are the letters of one
language, standing where letters do. charset-normalizer decides when none of them fits.
"""

import codecs
import re
from collections import Counter
from collections.abc import Callable
from functools import partial

from workbench.formats.options import ENCODINGS

# A language's commonest letters beyond ASCII, then its others.
_LATIN = (
    "éàèêç âîôûùëïœü", "äöüß é", "áéíóñ úüºª", "ãçéáíóõê úâôàºª", "àèùòé ì", "äåö é", "æøå é",
    "áðíóþæ öúéý", "éëï èöüó", "àéèóíç òúïü", "äõü öšž", "łęążóś ćńź", "áíéěřčžýš ůúňťď",
    "áíéčžýšú ľťňôäóďĺŕ", "áéöóőí üúű", "čšžć đ", "ăîşţâ ", "ıüşçğö İâî", "ąėįšųžū čę",
    "āēīšū čļņžķģ", "àáâêôăđươ\u0300\u0301\u0303\u0309\u0323 èéíóùú",
)  # fmt: skip
# English has such letters in names, which come from several languages at once.
_WESTERN_NAMES = "áéíóúñçãëïöüä àâôß"  # without those that are č, ř or ę in cp1250
_OTHER = (
    "оеаинтсрвлкмдпуі ыяьгзбчйхжшюцщэфъёїєґўјљњћџђ",
    "αοιετσνηυρπκμλςάέίό ήύώωγδχθφβξζψϊϋΐ",
    "יוהלמארתבשנםע דקחפכסגטןצזךףץ",
    "اليمونرتبةعدهی سفقكأحجشطصىخإضزثذغئءظآؤپچژگکًٌٍَُِّْ،؟",
    "านรอกเงม่ยลวดั้ีทสติะ ปบคหแพขจใไชุืู์็โำึผถซณญศษธภฟฐฉฮๆฝฎฏฤฒฬฑฆ๊๋",
)
_PUNCTUATION = "\u00a0“”„‘’–—…«»€£°§¿¡·•©®™×½´№²µ"
_IN_WORDS = "\u00a0’–—…·´"
_WIDE_PUNCTUATION = "、。，．：；！？（）「」『』《》【】“”‘’…—・·\u3000"
# For each double-byte code page, the first bytes of its everyday characters, and their worth.
_EVERYDAY = {
    "gb18030": ((0xB0, 0xD7, 0.9),),
    "cp950": ((0xA4, 0xC6, 0.88),),
    "cp932": ((0x82, 0x83, 1.0), (0x88, 0x98, 0.88)),
    "euc_jp": ((0xA4, 0xA5, 1.0), (0xB0, 0xCF, 0.88)),
    "cp949": ((0xB0, 0xC8, 0.95),),
}
_TELLING_WORD = re.compile(rb"(?<![^\0- ])[!-\x7f]{0,30}[\x80-\xff][^\0- ]*")
_BEYOND_ASCII = re.compile(r"(?=(.[^\0-\x7f].))", re.DOTALL)
_SAMPLE_BYTES = 3000
_CONVINCING = 0.6


def likeliest_code_page(data: bytes) -> str | None:
    words = b" ".join(_TELLING_WORD.findall(data[: 1 << 18]))[:_SAMPLE_BYTES]
    scores = {}
    for rank, name in enumerate(name for name in ENCODINGS if not name.startswith("utf")):
        try:
            codecs.getincrementaldecoder(name)().decode(data)
            text = codecs.getincrementaldecoder(name)().decode(words)
        except UnicodeError:
            continue
        # Little evidence is no reason to leave the commonest code pages.
        doubt = (rank > 0) * 0.35 / max(len(text) - len(text.encode("ascii", "ignore")), 1)
        scores[name] = _plausibility(text, name) - rank * 0.001 - min(doubt, 0.1)
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best] >= _CONVINCING:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(data[: 1 << 15], cp_exclusion=["utf_16_le", "utf_16_be", "utf_8"]).best()
    if match is not None and match.coherence > 0.3 and match.encoding not in scores:
        return codecs.lookup(match.encoding).name
    return best


def _plausibility(text: str, encoding: str) -> float:
    """From 1, if every character beyond ASCII is a common one in its place, down to -1."""
    places = Counter(_BEYOND_ASCII.findall(f" {text} "))

    def mean(worth: Callable[[str], float]) -> float:
        return sum(worth(place) * count for place, count in places.items()) / (places.total() or 1)

    if encoding in _EVERYDAY:
        return mean(lambda place: _wide_worth(place, encoding))
    seen = {place[1].lower() for place in places}
    languages = [one for one in _LATIN + _OTHER if not seen.isdisjoint(one)] or [" "]
    if encoding == "cp1252" and _mostly_names(text):
        languages.append(_WESTERN_NAMES)
    return max(mean(partial(_worth, language=language)) for language in languages)


def _mostly_names(text: str) -> bool:
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    return sum(word.istitle() for word in words) * 4 >= len(words) * 3


def _worth(place: str, language: str) -> float:
    """`place` is a character with its neighbours."""
    before, character, after = place[0], place[1], place[2]
    if character in _PUNCTUATION:
        return 0.9 if character in _IN_WORDS or not (before.isalpha() and after.isalpha()) else -0.5
    at = language.find(character if character == "İ" else character.lower())
    if at < 0:
        return 0 if character.isalpha() else -1
    if character.isupper() and (before.islower() or (before.isupper() and after.islower())):
        return -0.5
    ascii_letters = sum(letter.isascii() and letter.isalpha() for letter in (before, after))
    if language in _OTHER and ascii_letters:
        return -0.5
    if "\u0300" <= character <= "\u036f":
        return 1 if before.lower() in "aăâeêioôơuưy" else -1
    if not ascii_letters and before.isascii() and after.isascii():
        return 0.8  # A word of one letter says little.
    if language not in _OTHER and not ascii_letters:
        return 0.3
    return (1 if at < language.index(" ") else 0.8) - 0.15 * (
        character.isupper() and before.isalpha()
    )


def _wide_worth(place: str, encoding: str) -> float:
    before, character, after = place[0], place[1], place[2]
    if character in _WIDE_PUNCTUATION:
        return 0.9
    if encoding == "gb18030" and character in "àáèéêìíòóùúü":  # It has these for pinyin.
        return 0.5
    code = character.encode(encoding, "ignore")
    if len(code) != 2 or (encoding in ("gb18030", "cp949") and code[1] < 0xA1):
        return 0
    worth = next((worth for low, high, worth in _EVERYDAY[encoding] if low <= code[0] <= high), 0.2)
    return worth - 0.4 * sum(letter.isascii() and letter.islower() for letter in (before, after))
