"""Kills a process that is filling the cache of vectors, which is small enough to overflow."""

import random
import sqlite3
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from tests.safety.processes import child, heard
from workbench.store.vector_cache import VectorCache

_BATCHES = 12
_LIMIT = 6_000_000


def batch(number):
    chance = random.Random(number)
    return {chance.randbytes(16): chance.randbytes(40_000) for _ in range(20)}


def cache_in(folder):
    return VectorCache(Path(folder, "vectors.sqlite"), Path(folder, "limit"))


def fill(parent, folder, waits_until):
    cache, batches = cache_in(folder), list(map(batch, range(_BATCHES)))
    cache.set_limit(_LIMIT)
    for number, entries in enumerate(batches):
        if number == waits_until:
            parent.send(-1)
        cache.write(entries)
        parent.send(number)
    parent.recv()


class CacheTrials:
    name = "vector cache"

    def __init__(self):
        with tempfile.TemporaryDirectory() as folder, child(fill, folder, 0) as (_, pipe):
            heard(pipe)
            start = time.perf_counter()
            while heard(pipe) < _BATCHES - 1:
                pass
            self.seconds = (time.perf_counter() - start) / _BATCHES

    def kill_once(self, chance):
        """Raises if a vector is wrong, or the last ones that were saved are lost."""
        with tempfile.TemporaryDirectory() as folder:
            saved = -1
            with child(fill, folder, chance.randrange(_BATCHES)) as (process, pipe):
                while (told := heard(pipe)) >= 0:
                    saved = told
                time.sleep(chance.uniform(0, 1.1 * self.seconds))
                process.kill()
                process.join()
                with suppress(EOFError, OSError):
                    while pipe.poll():
                        saved = pipe.recv()
            cache = cache_in(folder)
            log = Path(f"{cache.path}-wal")
            columns = ["In a transaction"] * (log.exists() and log.stat().st_size > 0)
            for number in range(_BATCHES):
                entries = batch(number)
                found = cache.read(list(entries), patient=True)
                assert found.items() <= entries.items(), "a vector is wrong"
                assert number != saved or found == entries, "vectors that were saved are lost"
            cache.write(more := batch(_BATCHES))
            assert cache_in(folder).read(list(more), patient=True) == more, "it takes no more"
            assert not cache.take_warnings(), "it is damaged"
            with closing(sqlite3.connect(cache.path)) as connection:
                assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            return columns
