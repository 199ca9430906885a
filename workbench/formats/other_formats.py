"""Formats that aren't read. Each is refused by its name, with a way on, and never becomes prose."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.corpus.wording import quoted
from workbench.formats.io.input_file import InputFile
from workbench.formats.io.json_records import Record
from workbench.formats.tables.column_names import USUAL_TAG

AS_TEXT = 'To read it all as words, choose the format "text" (--from text).'

_FROM_INCEPTION = "Export it from INCEpTION as WebAnno TSV 3."
_TO_BRAT = "Convert it to brat or CoNLL, as the Python package bconv does."
_TO_CONLLU = "Convert it to CoNLL-U."
_INLINE = "Mark each span as in <PER>Mira Holt</PER>."
_FROM_SCRIPT = "Only lists of examples are read from a script. Save its data as JSON."
_AS_RECORDS = 'Save it as JSON Lines, as in {"tokens": ["Mira"], "tags": ["B-PER"]}.'
_AS_TABLE = "Save it with one token and its tags in each row."

_BY_FIRST_BYTES = (
    (b"SQLite format 3\0", "a project or another database", "Open it, or export it first."),
    (b"%PDF-", "a PDF document", "Save its text as a plain text file."),
    (b"{\\rtf", "a rich text document", "Save it as plain text."),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file", "Save it as .xlsx, .docx or text."),
    (b"\x89PNG", "a picture", ""),
    (b"\xff\xd8\xff", "a picture", ""),
    (b"PAR1\x15", "a Parquet file", "Save it as JSON Lines."),
    (b"ARROW1\0", "an Arrow file", "Save it as JSON Lines."),
    (b"\xff\xff\xff\xff", "an Arrow file", "Save the dataset as JSON Lines, with to_json."),
    (b"\x78\x9c", "spaCy's binary DocBin, or the like", "Save each Doc.to_json() as a JSON line."),
    (b"\x80\x04\x95", "a Python pickle", "It would run code if read. Save its data as JSON."),
    (b"\x80\x05\x95", "a Python pickle", "It would run code if read. Save its data as JSON."),
    (b"7z\xbc\xaf", "a 7-Zip archive", "Unpack it first."),
    (b"Rar!\x1a", "a RAR archive", "Unpack it first."),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file", "Unpack it first."),
    (b"version https://git-lfs", "a Git LFS pointer", "Fetch the file with git lfs pull."),
)
_BY_ELEMENT = {
    "html": ("an HTML page", f"Save it as plain text. {AS_TEXT}"),
    "xmi": ("UIMA XMI", _FROM_INCEPTION),
    "gatedocument": ("GATE XML", "In GATE, save it as Inline XML."),
    "annotation_document": ("an ELAN file", "In ELAN, export it as a Toolbox or FLEx file."),
    "basic-transcription": ("an EXMARaLDA transcription", "Export it as TEI."),
    "d-spin": ("WebLicht's TCF", _TO_CONLLU),
    "naf": ("NAF", _TO_CONLLU),
    "kaf": ("KAF", _TO_CONLLU),
    "paula": ("PAULA XML", _TO_CONLLU),
    "alpino_ds": ("Alpino XML", _TO_CONLLU),
    "lift": ("a LIFT dictionary", "In FLEx, export a text as a FLEx interlinear file."),
    "languageproject": ("a FLEx project", "In FLEx, export a text as a FLEx interlinear file."),
    "workbook": ("an XML spreadsheet", "Save it as .xlsx or CSV."),
}
_BY_JSON_KEY = {
    "%FEATURE_STRUCTURES": ("UIMA JSON", _FROM_INCEPTION),
    "_referenced_fss": ("UIMA JSON", _FROM_INCEPTION),
    "documents": ("BioC or another collection of documents", _TO_BRAT),
    "passages": ("BioC", _TO_BRAT),
    "doc_key": ("SciERC's or DyGIE's documents", _AS_RECORDS),
    "source_documents": (
        "the settings of an INCEpTION project",
        "Unpack its backup, made with WebAnno TSV 3, and import the TSV files of one annotator.",
    ),
    "nbformat": ("a Jupyter notebook", "Save its data as a .json or .py file."),
    "rasa_nlu_data": ("Rasa's training data", 'Save the list "common_examples" as the whole file.'),
}
_FIRST_ELEMENT = re.compile(r"(?:\s++|<[?!][^>]*+>)*+<(?:[\w-]++:)?([\w.-]++)")
_UNCLOSED_SGML = re.compile(r"<w [A-Z][\w-]*+>|<e_(?:ena|nu|ti)mex>")
_SCRIPTS = (".py", ".r", ".js", ".java", ".c", ".cpp", ".sh", ".pl")
_LONGEST_LINE = 1000  # characters of a line that are looked at


@dataclass(frozen=True, slots=True)
class _Lookalike:
    """A text format, known by a pattern that some of its lines have."""

    name: str
    remedy: str
    pattern: str
    share: float = 0.2
    fewest: int = 1


_BY_LINES = (
    _Lookalike(
        "WebAnno TSV 1 or 2",
        _FROM_INCEPTION,
        r"^#FORMAT=WebAnno|^ ?# (?:de\.tudarmstadt|webanno)\.[\w.]+ \| ",
        0,
    ),
    _Lookalike(
        "NLTK's chunk trees",
        "Save them as a table, with nltk.chunk.tree2conlltags.",
        r"^\(S(?:$| \S+/)|^ *\([A-Z]{2,} \S+/[A-Z][^()]*\)+$",
        0.05,
    ),
    _Lookalike("sentences with their labels after ####", _AS_TABLE, r"\S ?####(?:\[|\S+=\S)", 0.5),
    _Lookalike("CCG derivations", _AS_TABLE, r"\(<L \S+ \S+ \S+ \S+ \S+>\)"),
    _Lookalike("the Shakti Standard Format", _AS_TABLE, r"^[\d.]+\t\(\(\t", 0.05),
    _Lookalike(
        "words beside their tagged morphemes",
        'Keep only the morphemes, as word/TAG, or choose the format "columns".',
        r"[^\s/]\t\S+/[A-Z]+ \+ \S+/[A-Z]",
    ),
    _Lookalike("a Praat TextGrid", "Save its words as a table.", r'^File type = "ooTextFile', 0),
    _Lookalike(
        "a CHAT transcript",
        "Convert it to CoNLL-U with CLAN's chat2conll, or to text with flo.",
        r"^(?:@(?:Begin|UTF8|Participants:|ID:)|%(?:mor|gra):\t)",
        0,
        2,
    ),
    _Lookalike("subtitles", "Save their text without the times.", r"^[\d:.,]{9,12} --> \d", 0.1),
    _Lookalike("PubTator", _TO_BRAT, r"^\d+\|[ta]\|", 0, 2),
    _Lookalike(
        "brat's annotations",
        "Name it NAME.ann, beside its text NAME.txt.",
        r"^T\d+\t\S+ \d+ \d+[\t;]",
    ),
    _Lookalike("Constraint Grammar cohorts", _AS_TABLE, r'^"<[^>]+>"\s*$', 0.1),
    _Lookalike("Apertium's stream format", _AS_TABLE, r"\^[^$^<]+(?:<\w+>)+[^$^]*\$"),
    _Lookalike("AMR graphs", 'Save the "# ::snt" lines as text.', r"^\s+:(?:ARG|op)\d ", 0.1),
    _Lookalike("OpenNLP's names", _INLINE, r"<START(?::\S+)?> ", 0),
    _Lookalike(
        "LaTeX",
        r"Save its text as plain text, or its examples under Toolbox markers (\tx, \ge).",
        r"\\(?:documentclass|usepackage|begin\{|end\{|(?:sub)*section\{|gll |glt |gla |begingl)",
        0.02,
    ),
)
_BEFORE_PROSE = (
    _Lookalike(
        "spans in brackets",
        _INLINE,
        r"\[[^\[\]]+\](?:\([\w:-]+\)|\{\"entity|_?[A-Z]{3,}\b)|\{\{\w+:[^{}]+\}\}|\[@[^\[\]#]+#\w+\*\]"
        r"|\[(?:[NVP]P|PER|PERSON|LOC|ORG|MISC|GPE|DATE) [^\[\]A-Z]*[A-Z]?[a-z][^\[\]]*\]"
        r"|\[[a-z]+(?:_[a-z]+)* : [^\[\]]+\]|\[[^\[\]|]+ ?\| ?[A-Za-z_]+ ?\]",
        0.1,
    ),
    _Lookalike(
        "spans in angle brackets",
        _INLINE,
        r'<\w+="[^"<>]+">|<[^<>:]+:[A-Z]{2,}>|\S <[BIES]-[A-Z]+>(?: |$)',
        0.1,
    ),
    _Lookalike(
        "words with their tags in brackets",
        "Write each word and its tag as word/TAG.",
        r"^(?:[^\s()]+\([A-Z]\w*\)\s+){2}",
        0.5,
    ),
    _Lookalike(
        "source code",
        _FROM_SCRIPT,
        r"^\s*(?:import [\w.]+(?: as \w+)?;?$|from [\w.]+ import |def \w+\(|class \w+[:(]|#include"
        r"|#!/|(?:(?:var|let|const) )?[\w.]+ (?:=|<-) (?:[\[({]|[\w.]+\()"
        r"|[\w.]+\(.*\);?$|[\]})]+[,;]?$)"
        r"|\) ?\{$|(?:\)| = \S+);$",
        0.25,
    ),
    _Lookalike(
        "lists or records of JSON or Python",
        _AS_RECORDS,
        r"""^\s*(?:[\[({]\s*){1,4}(?:"[^"]*"|'[^']*')\s*[,:]\s*["'\[({\d]|^\s*"[^"]*",?\s*$(?<!")""",
        0.3,
    ),
    _Lookalike(
        "trees in square brackets",
        "Replace [ and ] by ( and ).",
        r"\[\.?[A-Z][\w'-]* ?\[\.?[A-Z][\w'-]* ",
    ),
    _Lookalike(
        "interlinear glosses",
        r"Start each line with a Toolbox marker: \tx for the words, \ge for their glosses.",
        r"[a-z][-.=](?:[123]?(?:SG|PL|DU)|PST|PRS|FUT|NOM|ACC|ERG|ABS|GEN|DAT|LOC|NEG|I?PFV)\b",
        0.15,
    ),
    _Lookalike("fastText's classes", "Remove the labels: they aren't tags.", r"^__label__\S"),
    _Lookalike(
        "backslash markers", r"Toolbox texts need \tx lines.", r"^\\[A-Za-z]\w*(?:[\s{]|$)", 0.3
    ),
    _Lookalike(
        "YAML",
        "Save it as JSON.",
        r"^\s*(?:- [a-z_]+:(?: |$)|[a-z_]+: ?[|>]?$| +[a-z_]+: )",
        0.3,
        3,
    ),
)
_TAG = re.compile(rf"(?<![^\W_])(?:{USUAL_TAG})(?![^\W_])|(?<!\S)O(?= O\b)")
_WORD = re.compile(r"[^\W_][\w-]*")
_TAGGED_SHARE = 0.15  # of the words. Prose about grammar has far fewer tags, and tagged text more.


def refuse_other_files(file: InputFile) -> None:
    """Those that no choice of a format makes readable."""
    for start, found, remedy in _BY_FIRST_BYTES:
        if file.head.startswith(start):
            raise file.error(0, "a corpus or a text file", found, remedy)
    if file.head[257:263] in (b"ustar\0", b"ustar "):
        raise file.error(0, "a corpus or a text file", "a tar archive", "Unpack it first.")


def refuse_other_xml(file: InputFile) -> None:
    root = first[1].lower() if (first := _FIRST_ELEMENT.match(file.sample)) else ""
    # The Russian National Corpus puts its tagged words in a page.
    if root in _BY_ELEMENT and not (root == "html" and "</w>" in file.sample):
        raise file.error(0, "a corpus in a format that is read", *_BY_ELEMENT[root])
    if sgml := _UNCLOSED_SGML.search(file.sample):
        remedy = 'Write words as <w pos="NN1">plum</w>, and entities as <PER>Mira</PER>.'
        raise file.error(0, "XML", f"SGML with no end tags, as in {quoted(sgml[0])}", remedy)
    if root == "collection" and "<passage>" in file.sample:
        raise file.error(0, "a corpus in a format that is read", "BioC", _TO_BRAT)


def refuse_other_json(file: InputFile, record: Record) -> None:
    for key in _BY_JSON_KEY.keys() & record.keys():
        raise file.error(0, "a corpus in a format that is read", *_BY_JSON_KEY[key])
    if record and all(isinstance(value, dict) and "0" in value for value in record.values()):
        remedy = 'Save it with to_json(orient="records", lines=True).'
        raise file.error(0, "an object for each sentence", "a data frame's columns", remedy)
    for key, value in record.items():
        if isinstance(value, list) and len(value) > 1 and all(map(_holds_sentence, value[:2])):
            remedy = f"Save the list under {quoted(key)} as the whole file."
            raise file.error(0, "an object for each sentence", "one that holds them all", remedy)


def _holds_sentence(value: object) -> bool:
    if not isinstance(value, dict):
        return False
    text = value.get("text")
    is_text = isinstance(text, str) and text.count(" ") > 2
    return is_text or any(isinstance(value.get(key), list) for key in ("tokens", "words"))


def refuse_other_text(file: InputFile, lines: Sequence[str]) -> None:
    """Formats that might pass for a table or for word/TAG. `lines` are those that aren't blank."""
    _refuse(file, lines, _BY_LINES)


def refuse_structure(file: InputFile, lines: Sequence[str]) -> None:
    """The last check on a file that is about to be read as prose."""
    if file.suffix in _SCRIPTS:
        raise file.error(0, "a corpus or a text", "source code", f"{_FROM_SCRIPT} {AS_TEXT}")
    _refuse(file, lines, _BEFORE_PROSE)
    text = "\n".join(line[:_LONGEST_LINE] for line in lines)
    tags = _TAG.findall(text)
    if len(set(tags)) > 1 and len(tags) > max(2, len(_WORD.findall(text)) * _TAGGED_SHARE):
        example = next(line for line in lines if _TAG.search(line[:_LONGEST_LINE]))
        found = f"tags in a layout that isn't known, as in {quoted(example.strip())}"
        remedy = f'{_AS_TABLE} If it has that form, choose the format "columns". {AS_TEXT}'
        raise file.error(0, "a corpus or a text", found, remedy)


def _refuse(file: InputFile, lines: Sequence[str], lookalikes: Sequence[_Lookalike]) -> None:
    for each in lookalikes:
        search = re.compile(each.pattern).search
        having = [line for line in lines if search(line[:_LONGEST_LINE])]
        if len(having) >= max(each.fewest, each.share * len(lines)):
            found = f"{each.name}, as in {quoted(having[0].strip())}"
            raise file.error(0, "a corpus or a text", found, f"{each.remedy} {AS_TEXT}")
