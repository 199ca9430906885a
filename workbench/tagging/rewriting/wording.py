"""Traits and contexts in plain words. Those of a damaged file only read oddly."""

from collections.abc import Sequence

from workbench.corpus.records import LayerSpec
from workbench.corpus.wording import quoted
from workbench.tagging.rewriting import contexts, traits
from workbench.tagging.rewriting.contexts import pos_layer, text_layers

_TIMES = {"1": "once", "2": "2 or 3 times", "4": "4 to 15 times", "16": "16 times or more"}
_WORDS = {"1": "1 other word", "2": "2 or 3 other words", "4": "4 to 15 other words"}
_MANY_WORDS = "16 or more other words"
_CASES = {
    "lowered": "put {} in small letters",
    "kept": "keep the capitals of {}",
    "capitalised": "keep only the first capital of {}",
    "raised": "give {} a capital",
}


def _parts(name: str, count: int) -> list[str]:
    return [*name[1:].split(traits.SEPARATOR, count - 1), *[""] * count][:count]


def _layer_name(layers: Sequence[LayerSpec], number: str) -> str:
    return {str(k): layer.name for k, layer in enumerate(layers)}.get(number, "earlier layer")


def _pos_name(layers: Sequence[LayerSpec]) -> str:
    return layer.name if (layer := pos_layer(layers)) else "part of speech"


def context_in_words(context: str, layers: Sequence[LayerSpec]) -> str:
    seen, (first, second), pos = context[1:], _parts(context, 2), _pos_name(layers)
    match context[:1]:
        case contexts.POS:
            return f"{pos} is {seen}"
        case contexts.POS_BEFORE:
            return f"previous word's {pos} is {seen}"
        case contexts.POS_AFTER:
            return f"next word's {pos} is {seen}"
        case contexts.SHAPE:
            return f"word has the shape {quoted(seen)}, after another word"
        case contexts.FIRST_SHAPE:
            return f"word has the shape {quoted(seen)}, at the start or after punctuation"
        case contexts.WORD:
            return f"word is {quoted(seen)}"
        case contexts.ENDING:
            return f"word ends with {quoted(seen)}"
        case contexts.BEGINNING:
            return f"word starts with {quoted(seen)}"
        case contexts.WORD_BEFORE:
            return f"previous word is {quoted(seen)}" if seen else "word starts the sentence"
        case contexts.WORD_AFTER:
            return f"next word is {quoted(seen)}" if seen else "word ends the sentence"
        case contexts.POS_AND_WORD:
            return f"word is {quoted(second)} and {pos} is {first}"
        case contexts.POS_AND_ENDING:
            return f"word ends with {quoted(second)} and {pos} is {first}"
        case contexts.LAYER:
            return f"{_layer_name(layers, first)} is {quoted(second, 80)}"
        case contexts.PAIR:
            return f"{_layer_name(layers, first)} has {second}"
    return "any word"


def trait_in_words(trait: str, value: str, layers: Sequence[LayerSpec]) -> str:
    """What the trait says about a candidate, which is `value` for the user."""
    (first, second, third), name = _parts(trait, 3), quoted(value)
    match trait[:1]:
        case traits.END | traits.START | traits.INSIDE:
            return f"rule: {_edit(trait[0], _source(first, layers), second, third)}"
        case traits.CASE:
            return f"rule: {_CASES.get(second, 'rewrite {}').format(_source(first, layers))}"
        case traits.VALUE:
            return f"how often {name} is right for a word that has had it"
        case traits.RULE:
            return f"a rule learned from {_WORDS.get(second, _MANY_WORDS)} gives {name}"
        case traits.HAD:
            who = {
                traits.WORD: "this word",
                traits.WRITTEN: "this word, with these capitals,",
                traits.WORD_AND_POS: f"this word, with this {_pos_name(layers)},",
            }.get(first, f"this {_layer_name(text_layers(layers), first)}")
            return f"{who} has {second} had {name} ({_TIMES.get(third, third)})"
        case traits.LABELS:
            seen = _TIMES.get(second, second)
            return f"words with these features ({seen}) have {first} had the labels in {name}"
        case traits.KNOWN:
            return f"{_WORDS.get(first, _MANY_WORDS)} had {name}"
        case traits.LOOK:
            return f"a value that ends with {quoted(trait[1:])}"
    return {
        traits.CHANGED_INSIDE: f"{name} needs a change inside the word",
        traits.SAME_POS: f"another word with this {_pos_name(layers)} had {name}",
        traits.OTHER_POS: f"only words with another {_pos_name(layers)} had {name}",
        traits.ONLY_A_WORD: f"{name} has been a word, but never a value",
    }.get(trait, "how often all of the model's guesses are wrong")


def _source(number: str, layers: Sequence[LayerSpec]) -> str:
    sources = {}
    for k, layer in enumerate(text_layers(layers)):
        sources[str(1 + 2 * k)] = f"the {layer.name}"
        sources[str(2 + 2 * k)] = f"the stem that this {layer.name} usually gets"
    return sources.get(number, "the word")


def _edit(kind: str, source: str, old: str, new: str) -> str:
    if kind == traits.INSIDE:
        return f"change {quoted(old)} to {quoted(new)} inside {source}"
    place = "the end of " if kind == traits.END else "the start of "
    if old and new:
        return f"change {quoted(old)} to {quoted(new)} at {place}{source}"
    if old:
        return f"remove {quoted(old)} from {place}{source}"
    return f"add {quoted(new)} to {place}{source}" if new else f"keep the letters of {source}"
