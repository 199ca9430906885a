import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from workbench.store import vector_cache
from workbench.store.vector_cache import DEFAULT_LIMIT, VectorCache


def entries(numbers, size=20_000):
    return {b"%d" % n: np.random.default_rng(n).bytes(size) for n in numbers}


def reopened(cache):
    """As another process sees it."""
    return VectorCache(cache.path, cache.path.with_name("limit"))


@pytest.fixture
def cache(tmp_path):
    return VectorCache(tmp_path / "new" / "vectors.sqlite", tmp_path / "new" / "limit")


def test_what_one_process_writes_another_reads(cache):
    written = entries(range(1200), 10) | {b"empty": b""}
    assert (cache.read(list(written)), cache.size(), cache.limit()) == ({}, 0, DEFAULT_LIMIT)
    assert not cache.path.parent.exists()
    cache.write(written)
    assert reopened(cache).read([*written, b"other"]) == written
    assert reopened(cache).present([b"1", b"other"]) == {b"1"}
    cache.clear()
    assert (cache.read(list(written)), cache.size(), cache.take_warnings()) == ({}, 0, [])


def test_it_stays_near_its_limit_and_drops_what_was_used_longest_ago(cache, monkeypatch):
    clock = iter(range(0, 10**6, 100))
    monkeypatch.setattr(vector_cache, "time", type("Clock", (), {"time": clock.__next__}))
    cache.set_limit(1_000_000)
    cache.write(entries([0]), keep=True)
    for number in range(1, 150):
        cache.write(entries([number]))
        cache.touch([b"0", b"1"] if number < 50 else [b"1"])
        assert cache.size() <= 1_000_000
    kept = sorted(map(int, reopened(cache).present(list(entries(range(150), 0)))))
    assert kept == [0, 1, *range(152 - len(kept), 150)]
    assert len(kept) > 35
    reopened(cache).set_limit(300_000)
    assert 200_000 < cache.size() <= cache.limit() == 300_000
    assert cache.read([b"0", b"149"]) == entries([0, 149])


def test_with_a_limit_of_nothing_the_latest_are_held_in_memory(cache, monkeypatch):
    monkeypatch.setattr(vector_cache, "_HELD_BYTES", 50_000)
    cache.write(entries([9]))
    cache.set_limit(0)
    cache.write(entries(range(4)))
    assert cache.read([b"0", b"1", b"2", b"3", b"9"]) == entries([2, 3])
    assert (cache.size(), cache.take_warnings()) == (0, [])


def test_reading_does_not_wait_for_a_writer(cache):
    cache.write(entries([1]))
    with closing(sqlite3.connect(cache.path, isolation_level=None)) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        writer.execute("DELETE FROM content")
        assert cache.read([b"1"]) == entries([1])
        cache.touch([b"1"], keep=True)


def test_many_can_start_and_fill_it_at_once(cache):
    def work(start):
        own = reopened(cache)
        for number in range(start, start + 10):
            own.write(entries([number]))
        return own.take_warnings()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, [0, 5, 10, 15])) == [[]] * 4
    assert cache.read(list(entries(range(25), 0))) == entries(range(25))


@pytest.mark.parametrize("seed", range(12))
def test_damage_never_gives_wrong_bytes_and_is_mended_by_writing(cache, seed):
    written = entries(range(12))
    cache.write(written)
    data, random = bytearray(cache.path.read_bytes()), np.random.default_rng(seed)
    # The first pages hold the header and the indexes.
    start = 8192 * seed if seed < 9 else int(random.integers(len(data)))
    data[start : start + 9000] = random.bytes(9000)
    cache.path.write_bytes(data[: len(data) // 2] if seed == 11 else data)
    assert cache.read(list(written)).items() <= written.items()
    found = cache.read(list(written), patient=True)
    assert found.items() <= written.items()
    assert found == written or "damaged" in cache.take_warnings()[0]
    for _ in range(2):
        cache.write(written)
    assert reopened(cache).read(list(written)) == written


def test_a_full_disk_is_reported_once_and_work_goes_on(cache, monkeypatch):
    cache.write(entries([0]))
    connect = sqlite3.connect

    def connect_to_full_disk(*given, **named):
        connection = connect(*given, **named)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    monkeypatch.setattr(sqlite3, "connect", connect_to_full_disk)
    for number in (1, 2):
        cache.write(entries([number]))
    assert cache.read([b"0", b"1", b"2"]) == entries(range(3))
    [warning] = cache.take_warnings()
    assert "disk is full. Nothing is lost" in warning
    cache.write(entries([3]))
    assert not cache.take_warnings()


def test_a_folder_that_cannot_be_made_is_reported(cache):
    cache.path.parent.write_text("a file")
    cache.write(entries([1]))
    assert cache.read([b"1"], patient=True) == entries([1])
    assert "can't be saved in" in cache.take_warnings()[0]


def test_one_entry_is_read_from_the_file_once_and_goes_when_the_cache_is_cleared(tmp_path):
    cache = VectorCache(tmp_path / "vectors.sqlite", tmp_path / "limit")
    assert cache.read_one(b"key") is None
    cache.write({b"key": b"data"})
    assert cache.read_one(b"key") == b"data"
    cache.path.unlink()
    assert cache.read_one(b"key") == b"data"
    cache.clear()
    assert cache.read_one(b"key") is None
