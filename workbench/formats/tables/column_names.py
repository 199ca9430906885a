"""What the names in a table's header usually mean, and what tags are usually called."""

import re

_NAMES = {
    "token": r"(tokens?|words?)(form|text)?|forms?|text|orth|surface|mots?|forme|wort(form)?"
    r"|palabras?|forma|palavra|parola|woord|ord|słowo|slovo|слово|токен|словоформа|词语?|詞|単語",
    "tag": r"([ux]?pos|ner?|chunk|entity|bio|iob2?|gold|named?entity)?(tags?|labels?|type)?"
    r"|entities|chunks|class|category|partofspeech|wordclass|annotation|wortart|kategorie"
    r"|[eé]tiquettes?|etiquetas?|etichetta|cat[eé]gor[ií][ae]|тег|метка|частьречи|词性|标签|品詞",
    "sentence": r"(sentence|sent|s|satz|phrase|frase|oraci[oó]n|utterance|utt|предложение)"
    r"(id|ids|idx|index|no|nr|num|number)?",
    "document": r"(document|doc|file|article|dokument)(id|name|no|nr|number)?|textid",
    "index": r"(token|word|tok|row|line)?(id|idx|index|no|nr|num|number|position)|n|i|unnamed0",
    "other": r"lemmas?|lemme|lema|лемма|stem|gloss|translation|english|lang(uage)?"
    r"|notes?|comments?|remarks?|misc|(be|an)merkung(en)?|kommentare?|notiz(en)?|commentaires?"
    r"|remarques?|coment[aá]rios?|notas?|observaci[oó]n(es)?|комментарий|примечание|备注|備考"
    r"|annotat(eur|ore)|anotador|bearbeiter|разметчик|sprecher|locuteur|hablante"
    r"|annotator|author|user|date|source|confidence|score|probability|head|deps|start|end|offset"
    r"|begin|count|freq|frequency|status|checked|split|norm|normali[sz]ed|speaker|shape"
    r"|(no|white|trailing)?spaces?(after)?|ws|spacing|(annotat|cod|review|edit)[eo]r(id|name|s)?"
    r"|(annotated|tagged|checked)by|user(id|name)|timestamp",
}
_PATTERNS = {role: re.compile(names) for role, names in _NAMES.items()}
USUAL_TAG = (
    r"NOUN|VERB|AD[JPV]|PRON|PROPN|PUNCT|DET|AUX|NUM|[CS]CONJ|INTJ|PART"
    r"|NNP?S?|VB[DGNPZ]?|JJ[RS]?|PRP|DT|[BI]-[A-Z][A-Za-z_-]+"
)
_USUAL_TAG = re.compile(USUAL_TAG)


def default_name(column: int) -> str:
    return f"column {column + 1}"


def is_usual_tag(text: str) -> bool:
    """Whether it is a Universal, Penn or span tag that is unlikely to be anything else."""
    return _USUAL_TAG.fullmatch(text) is not None


def role_named(name: str) -> str | None:
    """`token`, `tag`, `sentence`, `document`, `index` or `other`, if the name says so."""
    plain = re.sub(r"[\W_]+", "", name[:100].casefold())
    if not plain:
        return None
    return next((role for role, names in _PATTERNS.items() if names.fullmatch(plain)), None)
