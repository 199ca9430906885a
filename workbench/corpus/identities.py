"""The identity by which a sentence is known from one copy of a project to another."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from workbench.corpus.sentences import Tokens


@dataclass(frozen=True, slots=True)
class Identity:
    """Which sentence this is, in which form. A repair makes a new form, as a commit does in Git."""

    key: str
    earlier: tuple[str, ...] = ()
    """The keys of all the forms that it was repaired, split or joined from."""


def first_identity(sentence_id: int, tokens: Tokens) -> Identity:
    """That of a sentence that was never repaired. Copies of a project work it out alike."""
    return Identity(_key(str(sentence_id), *tokens))


def after_repair(old: Sequence[Identity], new: Sequence[Tokens]) -> list[Identity]:
    """The identities of sentences that replace others. The same repair gives the same ones."""
    earlier = tuple(dict.fromkeys(key for one in old for key in (*one.earlier, one.key)))
    made_from = " ".join(one.key for one in old)
    return [Identity(_key(made_from, str(n), *tokens), earlier) for n, tokens in enumerate(new)]


def _key(*parts: str) -> str:
    data = "\0".join(parts).encode(errors="replace")
    return hashlib.blake2b(data, digest_size=8).hexdigest()
