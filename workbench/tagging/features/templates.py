"""Feature sets: templates as data, and their TOML."""

import json
import tomllib
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import read_text
from workbench.corpus.list_entries import entries_of, rows_of
from workbench.corpus.progress import Progress
from workbench.corpus.shipped import shipped
from workbench.corpus.wording import quoted
from workbench.tagging.features.patterns import compile_pattern

MAX_OFFSET = 10
MAX_LENGTH = 12
MAX_TEMPLATES = 200


@dataclass(frozen=True, slots=True)
class TemplateKind:
    title: str
    help: str
    fields: tuple[str, ...] = ("offsets",)
    """The fields of `Template` that it reads, besides `enabled` and `with_previous_tag`."""


_AFFIX = ("offsets", "lengths")
KINDS = {
    "bias": TemplateKind("Tag frequency", "How common each tag is, whatever the word.", ()),
    "word": TemplateKind("Word", "The word exactly as it is written."),
    "lower": TemplateKind("Word in any case", "The word, with capitals ignored."),
    "prefix": TemplateKind("Prefix", "The first letters, as they are written.", _AFFIX),
    "suffix": TemplateKind("Suffix", "The last letters, as they are written.", _AFFIX),
    "lower_prefix": TemplateKind("Prefix in any case", "The first letters, in any case.", _AFFIX),
    "lower_suffix": TemplateKind("Suffix in any case", "The last letters, in any case.", _AFFIX),
    "shape": TemplateKind("Shape", "Capitals, letters, digits and signs: Xx-d for Covid-19."),
    "length": TemplateKind("Length", "How many characters the word has."),
    "has_digit": TemplateKind("Has a digit", "Whether the word contains a digit."),
    "has_hyphen": TemplateKind("Has a hyphen", "Whether the word contains a hyphen."),
    "has_capital": TemplateKind("Has a capital", "Whether the word contains a capital letter."),
    "class": TemplateKind("Word class", "Which words it behaves like in the project's text."),
    "capitalisation": TemplateKind(
        "Usual capitalisation", "How often the project's text capitalises it inside a sentence."
    ),
    "word_pair": TemplateKind("Word pair", "The word together with the one after it."),
    "shape_pair": TemplateKind("Shape pair", "The shapes of the word and the one after it."),
    "class_pair": TemplateKind("Class pair", "The classes of the word and the one after it."),
    "word_and_class": TemplateKind(
        "Word and neighbour's class", "The token's own word, with the class of a neighbour."
    ),
    "word_list": TemplateKind(
        "Word list",
        "Whether the word is in a word or phrase of your list, in any case.",
        ("offsets", "name", "words"),
    ),
    "pattern": TemplateKind(
        "Regular expression",
        "Whether your pattern is found in the word. Use ^ and $ to match all of it.",
        ("offsets", "name", "pattern"),
    ),
}


@dataclass(frozen=True, slots=True)
class Template:
    """A family of features. Each is weighed for each tag."""

    kind: str
    enabled: bool = True
    offsets: tuple[int, ...] = (0,)
    """The window: 0 is the token itself, -1 the one before, 1 the one after."""
    lengths: tuple[int, ...] = ()
    name: str = ""
    """What explanations call a word list or a pattern."""
    words: tuple[str, ...] = ()
    pattern: str = ""
    with_previous_tag: bool = False
    """Weigh each feature for each pair of the previous tag and the tag."""

    def __post_init__(self) -> None:
        if not isinstance(self.kind, str) or self.kind not in KINDS:
            raise WorkbenchError(
                f"There is no template kind {quoted(str(self.kind))}. "
                f"Choose one of {', '.join(KINDS)}."
            )
        read = ("enabled", "with_previous_tag", *KINDS[self.kind].fields)
        for field in fields(self)[1:]:
            value = getattr(self, field.name)
            if field.name not in read and value != field.default:
                raise WorkbenchError(f"A {self.kind} template has no {field.name}. Leave it out.")
            if field.name in read and (wanted := _wanted(field.name, value)):
                given = list(value) if isinstance(value, tuple) else value
                fault = "missing" if value == field.default else quoted(str(given))
                raise WorkbenchError(
                    f"In the {self.kind} template, {field.name} is {fault}. Give {wanted}."
                )
        if self.kind == "pattern":
            compile_pattern(self.pattern)

    def to_data(self) -> dict[str, Any]:
        data: dict[str, Any] = {"kind": self.kind}
        for name in KINDS[self.kind].fields:
            value = getattr(self, name)
            data[name] = list(value) if isinstance(value, tuple) else value
        if self.with_previous_tag:
            data["with_previous_tag"] = True
        if not self.enabled:
            data["enabled"] = False
        return data

    @classmethod
    def from_data(cls, data: object) -> "Template":
        if not isinstance(data, dict) or "kind" not in data:
            raise WorkbenchError('Each [[template]] needs a kind, such as kind = "word".')
        _refuse_other_keys(data, [field.name for field in fields(cls)], "A template")
        given: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in data.items()}
        return cls(**given)


def _wanted(name: str, value: object) -> str | None:
    """What a template's field should be, if it isn't."""
    if name in ("offsets", "lengths"):
        low, high = (-MAX_OFFSET, MAX_OFFSET) if name == "offsets" else (1, MAX_LENGTH)
        numbers = value if isinstance(value, tuple) else ()
        valid = bool(numbers) and all(type(n) is int and low <= n <= high for n in numbers)
        return None if valid else f"a list of whole numbers from {low} to {high}, such as [1, 2]"
    if name == "words":
        valid = isinstance(value, tuple) and all(isinstance(word, str) for word in value)
        return None if valid else 'a list of words, such as ["red", "green"]'
    if name == "pattern":
        return None if isinstance(value, str) and value else "a regular expression"
    if name == "name":
        return None if isinstance(value, str) else "text in quotation marks"
    return None if isinstance(value, bool) else "true or false"


def _refuse_other_keys(data: dict[str, Any], keys: list[str], holder: str) -> None:
    for key in data:
        if key not in keys:
            raise WorkbenchError(f"{holder} has no {quoted(key)}. It has {', '.join(keys)}.")


@dataclass(frozen=True, slots=True)
class FeatureSet:
    name: str
    templates: tuple[Template, ...]

    def __post_init__(self) -> None:
        if not any(template.enabled for template in self.templates):
            raise WorkbenchError("The feature set has no template switched on. Switch one on.")
        if len(self.templates) > MAX_TEMPLATES:
            raise WorkbenchError(f"A feature set holds at most {MAX_TEMPLATES} templates.")

    @property
    def uses_previous_tag(self) -> bool:
        return any(t.enabled and t.with_previous_tag for t in self.templates)

    def to_data(self) -> dict[str, Any]:
        return {"name": self.name, "template": [t.to_data() for t in self.templates]}

    @classmethod
    def from_data(cls, data: object) -> "FeatureSet":
        if not isinstance(data, dict):
            raise WorkbenchError("A feature set is a name and a list of templates.")
        _refuse_other_keys(data, ["name", "template"], "A feature set")
        templates = data.get("template")
        if not isinstance(templates, list) or len(templates) > MAX_TEMPLATES:
            raise WorkbenchError(f"A feature set needs 1 to {MAX_TEMPLATES} [[template]] tables.")
        return cls(str(data.get("name", "custom")), tuple(map(Template.from_data, templates)))

    def to_toml(self) -> str:
        lines = [f"name = {_toml(self.name)}"]
        for template in self.templates:
            lines += ["", "[[template]]"]
            lines += [f"{key} = {_toml(value)}" for key, value in template.to_data().items()]
        return "\n".join(lines) + "\n"

    @classmethod
    def from_toml(cls, text: str, source: Path | None = None) -> "FeatureSet":
        """Given the `source` file, a word list may name a `file` of words, found from there."""
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            hint = " Put a pattern in 'single quotation marks'." if "\\" in str(error) else ""
            raise WorkbenchError(f"The feature set isn't valid TOML: {error}.{hint}") from None
        if source is not None:
            data.setdefault("name", source.stem)
            templates = data.get("template")
            for template in templates if isinstance(templates, list) else ():
                if isinstance(template, dict) and template.get("kind") == "word_list":
                    _fill_word_list(template, source.parent)
        return cls.from_data(data)


def _fill_word_list(template: dict[str, Any], folder: Path) -> None:
    if ("words" in template) == ("file" in template):
        raise WorkbenchError("A word_list template needs either words or a file. Give one of them.")
    if "file" in template:
        path = folder / str(template.pop("file"))
        rows = rows_of(read_text(path).split("\n"), path.suffix.lower())
        template["words"] = entries_of(str(path), rows, Progress()).phrases


def _toml(value: object) -> str:
    # These JSON values are also TOML, except that TOML wants the delete character escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


@cache
def _presets() -> tuple[FeatureSet, ...]:
    paths = sorted((shipped("resources") / "features").glob("*.toml"))
    return tuple(FeatureSet.from_toml(read_text(path), path) for path in paths)


def presets() -> dict[str, FeatureSet]:
    """The feature sets that ship with the program, by name."""
    return {preset.name: preset for preset in _presets()}


def load_feature_set(name_or_path: str | Path) -> FeatureSet:
    if isinstance(name_or_path, str) and name_or_path.lower() in presets():
        return presets()[name_or_path.lower()]
    path = Path(name_or_path)
    if not path.exists():
        raise WorkbenchError(
            f"There is no feature set {quoted(str(name_or_path), 200)}. "
            f"Give a TOML file, or one of {', '.join(presets())}."
        )
    text = read_text(path)
    try:
        return FeatureSet.from_toml(text, path)
    except WorkbenchError as error:
        raise WorkbenchError(f"{path}: {error}") from None
