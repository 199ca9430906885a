"""Where the tokens of running text begin and end. English is split as its treebanks are."""

from collections.abc import Iterator
from functools import cache

import regex

Extent = tuple[int, int]
"""A stretch of text: the offset of its first character, and of the one after its last."""

# After these a full stop belongs to the word and doesn't end the sentence.
_TITLES = """
    Mr Mrs Ms Messrs Dr Drs Prof Rev Fr Sr Sra Srta Dra St Ste Mt Ft Gen Col Maj Capt Lt Sgt Cpl
    Adm Gov Sen Rep Pres Hon Mme Mlle Hr Sig Dott Nr Vol Fig Figs Eq Sec Ch Attn vs cf viz approx
    pp vol fig ca bzw vgl ggf evtl inkl sog г ул им проф см стр тыс
"""
# After these it belongs to the word, and may end the sentence as well.
_SHORTENINGS = """
    etc ect Inc Corp Ltd Co Bros Jr Ave Blvd Rd Dept Univ Assn Jan Feb Apr Aug Sep Sept Oct Nov Dec
    Mon Tue Tues Wed Thu Thur Thurs Fri Calif Fla ext lbs oz ft sq hrs mins yrs esp dept Ph.D usw
    EE.UU др гг руб
"""
TITLES = frozenset(f"{word}." for word in [*_TITLES.split(), "e.g", "i.e", "z.B", "d.h", "v"])

# Before these a number with a full stop is an ordinal, as in German.
_AFTER_ORDINALS = """
    Januar Februar März Mai Juni Juli Oktober Dezember Jahrhundert Jahrhunderts Mal Platz Auflage
"""
_PREFIXES = """
    e x anti bi co counter cyber de eco ex extra inter intra macro micro mid mini mis multi neo non
    over pan post pre pro pseudo quasi re semi sub super tri ultra un uni vice
"""
_ENDINGS = """
    com org net edu gov info biz io co.uk uk de fr ca ru cn doc docx xls xlsx pdf txt htm html jpg
    jpeg png gif ppt zip csv exe
"""


def _any_of(words: str) -> str:
    return "(?:{})".format("|".join(sorted(map(regex.escape, words.split()), key=len)[::-1]))


_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}ー"
_JOINED = r"\p{M}\u200c\u200d\u00ad\u2060"
_LETTER = rf"[[\p{{L}}\p{{N}}]--[{_UNSPACED}]]"
_INSIDE = rf"[[\p{{L}}\p{{N}}{_JOINED}]--[{_UNSPACED}]]"
_END = rf"(?!{_INSIDE})"
_WORD = rf"{_LETTER}{_INSIDE}*+"
_ADDRESS = rf"[^\s<>\"“”«»{_UNSPACED}\u3000-\u303f\uff00-\uff65]"

_TOKEN = rf"""
      \s++(*SKIP)(*FAIL)
    | [A-Za-z]++(?=[ \n]|,[ ])                                    # the common case first
    | (?i:(?:https?|ftp)://|www\.|mailto:)
      (?:\([^\s()]{{0,200}}\)|[{_ADDRESS}--[()\[\]]])+(?<![.,;:!?'’*])
    | [A-Za-z0-9][A-Za-z0-9_.+\-]{{0,63}}+@[A-Za-z0-9]++(?:[.\-_][A-Za-z0-9]++)*+
    | (?:[A-Za-z0-9][A-Za-z0-9_\-]{{0,63}}+\.){{1,6}}(?:{_any_of(_ENDINGS)}|COM|DOC){_END}
      (?:/{_ADDRESS}*(?<![.,;:!?')\]]))?
    | (?<!{_INSIDE})[@\#](?=\p{{L}}|_)(?:{_INSIDE}|_)++
    | (?<!{_INSIDE})(?:{_any_of(_TITLES + _SHORTENINGS)}|(?<=et[ ])al|[Nn]o(?=\.[ ]?\d)|p(?=\.[ ]\d)
        |v(?=\.[ ]))\.(?!\.)
    | (?:[\p{{Lu}}\p{{Ll}}]\.){{2,8}}(?!\.)(?:\p{{Lu}}{_END})?
    | \p{{Lu}}\.\p{{Lu}}{_END} | [ap]\.m{_END}
    | (?<!\S)(?!I\.)\p{{Lu}}\.(?=[ ]\p{{Lu}})                     # an initial
    | (?<!\S)\p{{Ll}}\.(?=[ ]\p{{L}}\.) | (?<=(?<!\S)\p{{L}}\.[ ])\p{{L}}\.  # z. B.
    | (?<!\S)\d\d?\.(?=[ ]{_any_of(_AFTER_ORDINALS)}{_END})
    | (?<=(?<!\S)(?i:[ai]m|vom|zum|de[mnr]|das)[ ])\d\d?\.(?=[ ]\p{{L}})
    | (?:\d{{3}}-)?\d{{3}}-\d{{4}}{_END} | \d{{1,2}}-\d{{4}}{_END} | \d{{4}}-\d\d-\d\d(?!\d)
    | \d{{1,4}}/\d{{1,2}}(?:/\d{{2,4}})?(?!\d)
    | \d{{1,3}}(?:[\u00a0\u202f]\d{{3}})++(?:[.,]\d++)?
    | v?\d++(?:[.,:٫٬]\d++)++(?:(?:st|nd|rd|th|s){_END})?
    | \d++(?=(?i:[ap]\.?m|k|m|mm|cm|km|kg|mg|lbs?|oz|ft|mph|gb|mb|hrs?|mins?|yrs?|days?){_END})
    | (?<!\S)(?:\.\d++|['’]\d\ds?{_END}(?!['’])) | \d++['’]s{_END}
    | (?i:[bw]/[co]|n/a|c/o){_END} | w/(?=\s) | \p{{Lu}}{{1,2}}&\p{{Lu}}{{1,2}}{_END}
    | &(?:[a-z]{{2,6}}|\#\d{{2,5}}); | C\+\+ | US\$
    | (?<!{_INSIDE})(?i:[cdjlmnst]|qu|jusqu|lorsqu|puisqu|un|[dn]ell|d?all|sull)['’]
      (?=(?i:[aeiouhyàâéèêîôœ]){_INSIDE}|[aàyè]{_END})(?!(?i:all|est[ ]la){_END})  # l' homme
    | (?=[\p{{Cyrillic}}\p{{Hebrew}}]){_WORD}(?:[\-'’׳״]{_WORD})++
    | (?P<word>(?:(?i:{_any_of(_PREFIXES)})-(?=\p{{L}}))?{_WORD}(?:['’_·׳״]{_WORD})*+)
    | \p{{Katakana}}[\p{{Katakana}}ー\p{{M}}]*+ | \p{{Hiragana}}[\p{{Hiragana}}ー\p{{M}}]*+
    | (?<!\d)[:;=]-?(?:\)++|\(++|[DPp/]){_END}(?!/) | <3{_END} | \^_*\^
    | (?<=\s)['’](?i:s|m|d|re|ve|ll|em){_END}(?!['’])
    | [.!?…]++(?!\p{{M}}) | (?P<mark>[\-=*_~+/<>$,\#`'—])(?P=mark)++(?!\p{{M}})
    | (?![\s\u200b\ufeff])\X
    """
_CLITIC = regex.compile(r"(?i)(?<=.)(?:n['’]t|['’](?:s|m|d|re|ve|ll))$")
FUSED = {
    **dict.fromkeys(["cannot", "gonna", "wanna", "gotta", "outta", "didnt", "wasnt", "hasnt"], 3),
    **dict.fromkeys(["doesnt", "havent", "werent", "thats"], 4),
    **dict.fromkeys(["couldnt", "wouldnt"], 5),
    "isnt": 2,
    "shouldnt": 6,
}
_MOST_CLITICS = 3


@cache
def _token_pattern() -> regex.Pattern[str]:
    """It is slow to compile, and most runs split no text."""
    return regex.compile(_TOKEN, regex.VERBOSE | regex.VERSION1)


def token_extents(text: str, start: int = 0) -> Iterator[Extent]:
    """The tokens of `text` from `start` on. Nothing but spacing lies between them."""
    for match in _token_pattern().finditer(text, start):
        word = match[0]
        first, last = match.span()
        if cut := FUSED.get(word.lower()):
            yield first, first + cut
            yield first + cut, last
        elif ("'" in word or "’" in word) and match["word"]:
            cuts = [last]
            while len(cuts) <= _MOST_CLITICS and (clitic := _CLITIC.search(word)):
                word = word[: clitic.start()]
                cuts.insert(0, first + len(word))
            yield from zip([first, *cuts], cuts, strict=False)
        else:
            yield first, last
