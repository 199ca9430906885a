"""A user's regular expressions, run so that none can hang the program or fill its memory."""

import math
import time
from collections.abc import Sequence

import regex

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.wording import quoted

_LONGEST = 1_000
_MOST_REPEATS = 20_000
_SECONDS_A_WORD = 0.25
_MEAN_SECONDS_A_WORD = 0.002


def compile_pattern(pattern: str) -> "regex.Pattern[str]":
    # Compiling unrolls counted repeats, and nested ones multiply.
    too_large = len(pattern) > _LONGEST or _repeats(pattern) > _MOST_REPEATS
    if too_large:
        raise WorkbenchError(
            f"The pattern {quoted(pattern)} is too large. Shorten it, write + in place of large "
            "counts, or use a word list."
        )
    try:
        return regex.compile(pattern)
    except (regex.error, RecursionError, OverflowError, ValueError, KeyError) as error:
        raise WorkbenchError(
            f"The pattern {quoted(pattern)} isn't a regular expression: {error}."
        ) from None


def _repeats(pattern: str) -> int:
    """The product of the least counts of the counted repeats, read with and without comments."""
    products = []
    for text in (pattern, regex.sub(r"#.*", "", pattern)):
        counts = regex.findall(r"\{([0-9]+)", "".join(text.split()))
        products.append(math.prod(max(int(count), 1) for count in counts))
    return max(products)


def search_words(pattern: str, words: Sequence[str]) -> list[bool]:
    """Whether the pattern is found in each word."""
    search = compile_pattern(pattern).search
    allowance = 4 * _SECONDS_A_WORD + _MEAN_SECONDS_A_WORD * min(len(words), 500)
    deadline = time.thread_time() + allowance
    found = []
    for word in words:
        try:
            found.append(search(word, timeout=_SECONDS_A_WORD, concurrent=True) is not None)
            if time.thread_time() > deadline:
                raise TimeoutError
        except (TimeoutError, MemoryError):
            raise WorkbenchError(
                f"The pattern {quoted(pattern)} took too long on the word {quoted(word)}. "
                "Simplify it: a repeat inside a repeat, such as (a+)+, is the usual cause."
            ) from None
    return found
