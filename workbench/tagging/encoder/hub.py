"""Talking to the Hugging Face hub. It is sent a model's name, and never any of the user's text.

Each request runs on a thread of its own, which is abandoned on Cancel: a stalled network would
otherwise hold Cancel up until it timed out.
"""

import os
import queue
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import huggingface_hub
from huggingface_hub import constants, errors
from huggingface_hub.utils import build_hf_headers, hf_raise_for_status  # type: ignore[attr-defined]

from workbench.corpus.progress import Progress
from workbench.tagging.encoder.catalogue import short_name
from workbench.tagging.encoder.identity import EncoderUnavailable
from workbench.tagging.encoder.installed import CHECKSUM, COMMIT

constants.HF_HUB_DISABLE_TELEMETRY = True

_Item = TypeVar("_Item")

_TIMEOUT_SECONDS = max(30, constants.HF_HUB_DOWNLOAD_TIMEOUT)
_CHUNK_BYTES = 256 * 1024


class Interrupted(EncoderUnavailable):
    """The network or the server failed. Trying again may help."""


@dataclass(frozen=True, slots=True)
class RemoteFile:
    repository: str
    name: str
    url: str
    size: int
    checksum: str


def list_files(name: str, revision: str | None, progress: Progress) -> tuple[str, list[str]]:
    """The commit that a revision stands for, by default the latest, and the files in it."""

    def ask() -> Generator[tuple[str, list[str]]]:
        api = huggingface_hub.HfApi(os.environ.get("HF_ENDPOINT"))
        about = api.model_info(name, revision=revision, timeout=_TIMEOUT_SECONDS)
        if not COMMIT.fullmatch(about.sha or ""):
            raise ValueError("the answer isn't the hub's")
        yield str(about.sha), [file.rfilename for file in about.siblings or ()]

    [answer] = _in_background(ask, name, progress)
    return answer


def describe_file(name: str, commit: str, file: str, progress: Progress) -> RemoteFile:
    def ask() -> Generator[RemoteFile]:
        endpoint = os.environ.get("HF_ENDPOINT")
        url = huggingface_hub.hf_hub_url(name, file, revision=commit, endpoint=endpoint)
        about = huggingface_hub.get_hf_file_metadata(url, timeout=_TIMEOUT_SECONDS)
        if about.size is None or not CHECKSUM.fullmatch(about.etag or ""):
            raise ValueError(f"no size or checksum was given for {file}")
        yield RemoteFile(name, file, url, about.size, str(about.etag))

    [answer] = _in_background(ask, name, progress)
    return answer


def read_file(file: RemoteFile, start: int, progress: Progress) -> Generator[tuple[int, bytes]]:
    """Pieces of a file with their offsets: from `start`, or from 0 if the server can't do that.

    The library's own download throws a partial file away, so it could never go on later.
    """

    def ask() -> Generator[tuple[int, bytes]]:
        headers = build_hf_headers() | {"Accept-Encoding": "identity"}
        if start:
            headers["Range"] = f"bytes={start}-"
        with huggingface_hub.get_session().stream(
            "GET", file.url, headers=headers, timeout=_TIMEOUT_SECONDS, follow_redirects=True
        ) as response:
            hf_raise_for_status(response)
            offset = start if response.status_code == 206 else 0
            for chunk in response.iter_bytes(_CHUNK_BYTES):
                yield offset, chunk
                offset += len(chunk)

    return _in_background(ask, file.repository, progress)


def _in_background(
    ask: Callable[[], Generator[_Item]], name: str, progress: Progress
) -> Generator[_Item]:
    """What `ask` yields. Whatever it raises becomes a message for the user."""
    answers: queue.Queue[Any] = queue.Queue(16)
    abandoned = threading.Event()

    def items() -> Iterator[object]:
        try:
            with closing(ask()) as asked:
                yield from asked
            yield None
        except Exception as error:  # The library's versions use different HTTP clients.
            yield _explained(error, name)

    def pass_on() -> None:
        for item in items():
            while not abandoned.is_set():
                with suppress(queue.Full):
                    answers.put(item, timeout=0.1)
                    break
            else:
                return

    threading.Thread(target=pass_on, name="download", daemon=True).start()
    try:
        while True:
            progress.check()
            try:
                answer = answers.get(timeout=0.05)
            except queue.Empty:
                continue
            if answer is None:
                return
            if isinstance(answer, Exception):
                raise answer
            yield answer
    finally:
        abandoned.set()


def _explained(error: Exception, name: str) -> EncoderUnavailable:
    start = f"The encoder {short_name(name)} can't be downloaded"
    status = getattr(getattr(error, "response", None), "status_code", None)
    if isinstance(error, errors.OfflineModeIsEnabled):
        return EncoderUnavailable(f"{start}: HF_HUB_OFFLINE is set.")
    if isinstance(error, errors.GatedRepoError):
        return EncoderUnavailable(
            f"{start}: its owner restricts it. Accept its terms on the Hugging Face hub, and log "
            "in with: hf auth login"
        )
    if isinstance(error, errors.RevisionNotFoundError):
        return EncoderUnavailable(f"{start}: the Hugging Face hub has no such revision of it.")
    if status in (401, 403, 404) or isinstance(error, errors.HFValidationError):
        return EncoderUnavailable(
            f"{start}: the Hugging Face hub has no model of that name that is open to you, and "
            "there is no such folder. Check the spelling, or choose base or small."
        )
    reason = f"error {status}" if status else str(error).partition("\n")[0][:120]
    return Interrupted(
        f"{start}: the Hugging Face hub can't be reached ({reason or type(error).__name__}). "
        "Check the network and try again. The download will go on from where it stopped."
    )
