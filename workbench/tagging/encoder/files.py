"""Which of a model's files are read, and their checksums."""

import hashlib
import json
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from workbench.corpus.errors import WorkbenchError
from workbench.corpus.files import replacing
from workbench.corpus.progress import Progress
from workbench.corpus.user_folders import cache_folder
from workbench.tagging.encoder.architecture import CONFIG
from workbench.tagging.encoder.identity import EncoderUnavailable

_WEIGHTS = "model.safetensors"
_SHARD = re.compile(r"model-\d{5}-of-(\d{5})\.safetensors")
_TOKENISERS = (["tokenizer.json"], ["vocab.txt"], ["vocab.json", "merges.txt"])
_TOKENISER_SETTINGS = "tokenizer_config.json"
_CHUNK_BYTES = 4 * 1024**2


def needed_files(present: Collection[str], name: str) -> list[str]:
    """Of the files that a model has, those that are read. Refuses a model that lacks any."""

    def refusal(reason: str) -> EncoderUnavailable:
        return EncoderUnavailable(f"{name} can't be used as an encoder: {reason}.")

    if CONFIG not in present:
        raise refusal(f"it has no {CONFIG}")
    shards = {file: int(found[1]) for file in present if (found := _SHARD.fullmatch(file))}
    if _WEIGHTS in present:
        weights = [_WEIGHTS]
    elif set(shards.values()) == {len(shards)}:
        weights = sorted(shards)
    elif shards:
        raise refusal("some of its safetensors files are missing")
    else:
        raise refusal(
            f"it has no {_WEIGHTS}. Other kinds of weights, such as pytorch_model.bin, can hold "
            "code, and are never read. If you trust the model, load it in transformers and call "
            "save_pretrained"
        )
    tokeniser = next((files for files in _TOKENISERS if all(f in present for f in files)), None)
    if tokeniser is None:
        raise refusal(
            "it has no tokenizer.json, vocab.txt, or vocab.json with merges.txt. Load its "
            "tokeniser in transformers and call save_pretrained"
        )
    if tokeniser != _TOKENISERS[0] and _TOKENISER_SETTINGS in present:
        tokeniser = [*tokeniser, _TOKENISER_SETTINGS]
    return [CONFIG, *tokeniser, *weights]


def files_in(folder: Path, name: str) -> list[str]:
    """`needed_files` for a model on this computer."""
    try:
        return needed_files([path.name for path in folder.iterdir() if path.is_file()], name)
    except OSError as error:
        raise EncoderUnavailable(f"Can't read {folder}: {error.strerror or error}.") from None


def checksum(
    path: Path, progress: Progress, *, as_git: bool = False, remembered: bool = True
) -> str:
    """A file's SHA-256, or its id in Git, which is what the hub gives for a small file.

    If `remembered`, it isn't computed again until the file's size or time changes.
    """
    try:
        status = path.stat()
        stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        note = f"{path.absolute()} {as_git}"
        match recall(note) if remembered else None:
            case [then, str(known)] if then == stamp:
                return known
        digest = hashlib.sha1(b"blob %d\0" % status.st_size) if as_git else hashlib.sha256()
        megabytes = -(-status.st_size // 10**6)
        with path.open("rb") as file:
            while chunk := file.read(_CHUNK_BYTES):
                progress.stage("Checking the encoder (MB)", file.tell() // 10**6, megabytes)
                digest.update(chunk)
    except OSError as error:
        raise EncoderUnavailable(f"Can't read {path}: {error.strerror or error}.") from None
    if remembered:
        remember(note, [stamp, digest.hexdigest()])
    return digest.hexdigest()


def work_folder() -> Path:
    """Where graphs and checksums are kept. Losing it costs a few seconds."""
    return cache_folder() / "encoders"


def remember(subject: str, value: object) -> None:
    """Keep a small note for later runs, if the disk allows."""
    with suppress(OSError, WorkbenchError):
        work_folder().mkdir(parents=True, exist_ok=True)
        with replacing(_note_path(subject)) as stream:
            stream.write(json.dumps(value).encode())


def recall(subject: str) -> object:
    try:
        return json.loads(_note_path(subject).read_bytes())
    except (OSError, ValueError):
        return None


def _note_path(subject: str) -> Path:
    return work_folder() / f"{hashlib.sha256(ascii(subject).encode()).hexdigest()[:24]}.json"
