"""What the elements and attributes of TEI and of other corpus XML mean. Names are in lower case."""


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


ENTITIES = "entities"
"""The layer of the spans that elements mark."""

TEI_ROOTS = _names("tei tei.2 teicorpus bncdoc")
DOCUMENTS = _names("tei tei.2 doc document article")
SENTENCES = _names("s se sent sentence verse")
PARAGRAPHS = _names("p para paragraph ab u l head headline item cell li td th h1 h2 h3 h4 speaker")
"""Text with no paragraph break inside, however its lines wrap."""
CONTAINERS = DOCUMENTS | _names(
    "fragment root corpus teicorpus data docs documents text texts body front back group div div1 "
    "div2 div3 lg sp list table row tr ul ol blockquote section chapter title opener closer "
    "byline dateline salute signed trailer stage titlepart sentences"
)
FORMATTING = _names("a b i u em strong small big sub sup font span tt code hi emph q quote foreign")
LINE_BREAKS = _names("lb br pb cb")
NOT_TEXT = _names(
    "teiheader header metadata meta facsimile sourcedoc docno docid doctype script style "
    "fw figdesc desc"
)
"""Passed over in silence."""
BESIDE_TEXT = _names(
    "note del rdg standoff spangrp linkgrp joingrp interpgrp nonterminals dependencies parse "
    "coreference entities chunking syntax"
)
"""Passed over with a note."""
EDITED = _names("reg corr expan")
"""In a `<choice>`, these give way to what the source has."""

WORDS = _names("w pc c tok token word wf punc punct")
FORMS = ("form", "word", "orth", "t", "wd", "text")
"""The child or attribute that holds a word's text, where the element itself doesn't."""
TAG_KEYS = (
    *("pos", "upos", "xpos", "postag", "part-of-speech", "tag", "c5", "c7", "ctag", "ana", "gr"),
    *("msd", "morph", "morphology", "feats", "feat"),
    *("ner", "ne", "entity", "label", "chunk", "sem"),
)
"""The attributes or children of a word that hold tags. The first that a file has is the main."""
VAGUE_KEYS = ("type", "class", "cat", "function")
"""These hold its tags only in a file that has none of those."""
TEXT_KEYS = {
    **dict.fromkeys(("lemma", "lem", "hw", "base", "lex"), "lemma"),
    **dict.fromkeys(("norm", "reg", "nform"), "norm"),
    "gloss": "gloss",
}
IDS = _names("id n join lang space part start end begin from to offset length facs corresp")
"""Attributes of a word that nobody would miss as a layer."""

TYPED_ENTITIES = _names("name rs enamex timex timex2 timex3 numex ne entity ent mention mark")
"""Their tag is in one of `TYPE_KEYS`."""
TYPE_KEYS = ("type", "label", "category", "categ", "tag", "entity", "data-entity", "sem")
NAMED_ENTITIES = _names(
    "persname placename orgname geogname objectname eventname forename surname rolename addname "
    "settlement country region district date time num measure term"
)
"""TEI's. Their name is their tag."""
PHRASES = _names("phr cl seg chunk")
"""With a type, each of these makes a span layer of its own."""
NO_WORDS = frozenset().union(
    *(SENTENCES, PARAGRAPHS, CONTAINERS, LINE_BREAKS, NOT_TEXT, BESIDE_TEXT, TYPED_ENTITIES),
    *(NAMED_ENTITIES - {"num"}, PHRASES, _names("mw mwe multiword compound node nt")),
)
"""Any other element that has a part of speech is a word, whatever its name."""
OFFSET_KEYS = ({"start", "end"}, {"begin", "end"}, {"from", "to"}, {"charoffset"}, {"spans"})
"""The attributes of a stand-off annotation."""
