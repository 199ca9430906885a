"""Splitting tokens into an encoder's subwords. Each token is split alone, as a whole word."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tokenizers import Tokenizer, models, normalizers, pre_tokenizers

from workbench.tagging.encoder.architecture import read_json
from workbench.tagging.encoder.identity import EncoderUnavailable

_MOST_REMEMBERED = 50_000


class SubwordSplitter:
    """A model's own tokeniser, from `tokenizer.json` or the older files of BERT and RoBERTa."""

    def __init__(self, folder: Path, files: Sequence[str]) -> None:
        self._unigrams: _Unigrams | None = None
        self._known: dict[str, list[int]] = {}
        try:
            if "tokenizer.json" in files:
                self._tokenizer = self._from_json(folder / "tokenizer.json")
            else:
                self._tokenizer = _from_older_files(folder, files)
            self._tokenizer.no_padding()
            self._tokenizer.no_truncation()
            # "</s>" in the user's text is text.
            self._tokenizer.encode_special_tokens = True
            marks = self._tokenizer.encode("").ids
        except EncoderUnavailable:
            raise
        except Exception as error:  # The library raises nothing narrower.
            raise EncoderUnavailable(
                f"The tokeniser in {folder} can't be read: {error!s:.200}. Get a new copy."
            ) from None
        usual = self._first_known("[CLS]", "<s>"), self._first_known("[SEP]", "</s>")
        start, end = marks if len(marks) == 2 else usual
        if start is None or end is None:
            raise EncoderUnavailable(
                f"The tokeniser in {folder} has no subwords for the start and end of a sentence."
            )
        self.start: int = start
        self.end: int = end
        unknown = self._first_known("[UNK]", "<unk>")
        self._unknown = self.end if unknown is None else unknown

    def split(self, words: Iterable[str]) -> dict[str, list[int]]:
        """The ids of each word's subwords. One that has none, such as U+200B, is unknown."""
        if len(self._known) > _MOST_REMEMBERED:
            self._known = {}  # Another thread may still be reading the old one.
        known, wanted = self._known, set(words)
        known.update(self._split_afresh([word for word in wanted if word not in known]))
        return {word: known[word] for word in wanted}

    def _split_afresh(self, words: Iterable[str]) -> dict[str, list[int]]:
        # RoBERTa needs the space to see the start of a word, and the others ignore it.
        texts = {word: " " + word.encode(errors="replace").decode() for word in words}
        if self._unigrams is not None:
            found = self._unigrams.split(texts.values(), self._tokenizer)
        else:
            found = [
                self._tokenizer.encode(t, add_special_tokens=False).ids for t in texts.values()
            ]
        return {word: ids or [self._unknown] for word, ids in zip(texts, found, strict=True)}

    def _from_json(self, path: Path) -> Tokenizer:
        # Calling Python for each number lets other threads run meanwhile.
        data = json.loads(path.read_bytes(), parse_float=lambda text: float(text))
        model = data["model"]
        plain = all(token["special"] for token in data.get("added_tokens") or ())
        if isinstance(model["vocab"], list) and plain and not model.get("byte_fallback"):
            self._unigrams = _Unigrams(model, data.get("added_tokens") or ())
            data["model"] = {"type": "Unigram", "unk_id": 0, "vocab": [["<unk>", 0.0]]}
            data["added_tokens"] = []
        return Tokenizer.from_str(json.dumps(data))

    def _first_known(self, *subwords: str) -> int | None:
        look_up = self._unigrams.ids.get if self._unigrams else self._tokenizer.token_to_id
        return next((number for number in map(look_up, subwords) if number is not None), None)


class _Unigrams:
    """A SentencePiece vocabulary, of which the library is given only the part that words need.

    To load XLM-R's 250,000 subwords whole, it takes 300 MB and stops every thread, the window's
    too, for most of a second. A word's best split depends only on the subwords that occur in it.
    """

    def __init__(self, model: dict[str, Any], special: Iterable[dict[str, Any]]) -> None:
        self.ids = {str(subword): number for number, (subword, _) in enumerate(model["vocab"])}
        self._scores = [float(score) for _, score in model["vocab"]]
        self._special = {token["content"] for token in special}
        self._unknown = int(model["unk_id"])
        self._longest = max(map(len, self.ids))
        self._lowest = min(self._scores)

    def split(self, texts: Iterable[str], tokenizer: Tokenizer) -> list[list[int]]:
        words = []
        for text in texts:
            if tokenizer.normalizer is not None:
                text = tokenizer.normalizer.normalize_str(text)
            if tokenizer.pre_tokenizer is None:
                words.append([text])
            else:
                words.append([part for part, _ in tokenizer.pre_tokenizer.pre_tokenize_str(text)])
        needed = {
            subword
            for parts in words
            for part in parts
            for start in range(len(part))
            for end in range(start + 1, min(start + self._longest, len(part)) + 1)
            if (subword := part[start:end]) in self.ids
        }
        subwords = sorted(needed - self._special)
        ids = [self._unknown, *(self.ids[subword] for subword in subwords)]
        # An unknown character is scored from the lowest score, which must therefore be the same.
        vocabulary = [("\0unknown", self._lowest)]
        vocabulary += [(subword, self._scores[self.ids[subword]]) for subword in subwords]
        model = models.Unigram(vocabulary, 0)
        return [[ids[s.id] for part in parts for s in model.tokenize(part)] for parts in words]


def _from_older_files(folder: Path, files: Sequence[str]) -> Tokenizer:
    settings = {}
    if "tokenizer_config.json" in files:
        settings = read_json(folder / "tokenizer_config.json")
    usual = "BertTokenizer" if "vocab.txt" in files else "RobertaTokenizer"
    if (kind := str(settings.get("tokenizer_class") or usual)).removesuffix("Fast") != usual:
        raise EncoderUnavailable(
            f"The model in {folder} has no tokenizer.json, and its {kind:.40} can't be run here."
        )
    if "vocab.txt" in files:
        tokenizer = Tokenizer(models.WordPiece.from_file(str(folder / "vocab.txt")))
        tokenizer.normalizer = normalizers.BertNormalizer(
            handle_chinese_chars=settings.get("tokenize_chinese_chars", True),
            strip_accents=settings.get("strip_accents"),
            lowercase=settings.get("do_lower_case", True),
        )
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    else:
        paths = str(folder / "vocab.json"), str(folder / "merges.txt")
        tokenizer = Tokenizer(models.BPE.from_file(*paths))
        tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
    return tokenizer
