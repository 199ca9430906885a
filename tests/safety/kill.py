"""Kills a process at random moments while it changes a project, and checks what is left.

    python -m tests.safety.kill [--times 200] [--seed N]

Each workload first runs to its end, which gives the project's contents after every step. A process
that is killed after reporting step n as saved must leave exactly the contents of step n or n + 1.
"""

import argparse
import os
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from tests.safety.kill_cache import CacheTrials
from tests.safety.later_format import later_format
from tests.safety.processes import child, heard
from tests.safety.projects import build_project, contents, digests, first_tag, tag_first_token
from tests.safety.workloads import SENTENCES, UPGRADE, WORKLOADS
from workbench.corpus.people import Person
from workbench.store.backups import list_backups
from workbench.store.opening import open_project, read_project

FORMAT_1 = Path(__file__).parents[1] / "store" / "released" / "format-1.workbench"
COLUMNS = ("Kills", "In a transaction", "File half written", "Failures")


def work(parent, name, path, in_step):
    """The child. It goes on unasked from step `in_step`, and before that only when told to."""
    # Gold records who set it and when, which must be the same in every run.
    origins = "workbench.actions.editing.origins"
    with (
        patch(f"{origins}.time", SimpleNamespace(time=lambda: 1)),
        patch(f"{origins}.current_person", lambda: Person("A", "a")),
    ):
        for step, _ in enumerate(WORKLOADS[name](path)):
            parent.send(step)
            if step <= in_step:
                parent.recv()
    parent.send(None)
    parent.recv()


class Trials:
    """One workload, run on copies of one project."""

    def __init__(self, name, original):
        self.name, self.original = name, FORMAT_1 if name == UPGRADE else original
        self.states, self.seconds = [], []
        with self._copy() as path, child(work, name, path, sys.maxsize) as (_, pipe):
            self._rehearse(path, pipe)
        assert all(a != b for a, b in zip(self.states, self.states[1:], strict=False))

    def _rehearse(self, path, pipe):
        start = time.perf_counter()
        while heard(pipe) is not None:
            self.seconds.append(time.perf_counter() - start)
            self.states.append(contents(path))
            start = time.perf_counter()
            pipe.send("go")
        del self.seconds[0]

    def kill_once(self, chance):
        """Raises if anything was lost. Returns the columns that this kill counts in."""
        step = chance.randrange(len(self.seconds))
        with self._copy() as path:
            with child(work, self.name, path, step) as (process, pipe):
                for _ in range(step + 1):
                    saved = heard(pipe)
                    pipe.send("go")
                time.sleep(chance.uniform(0, 1.1 * self.seconds[step]))
                assert process.is_alive(), "the process ended by itself"
                process.kill()
                process.join()
                with suppress(EOFError, OSError):
                    while pipe.poll():
                        saved = pipe.recv() or saved
            return self._check(path, saved, read_first=chance.random() < 0.5)

    def _check(self, path, saved, read_first):
        # Plain SQLite recovers a copy, so that the program has to recover the original itself.
        copy, journal = path.with_name("copy"), Path(f"{path}-journal")
        shutil.copyfile(path, copy)
        if journal.exists():
            shutil.copyfile(journal, f"{copy}-journal")
        state = contents(copy)
        columns = ["In a transaction"] * journal.exists()
        columns += ["File half written"] * (copy.read_bytes() != path.read_bytes())
        assert state in self.states, "an edit is half there"
        assert state in self.states[saved : saved + 2], "an edit that was shown as saved is lost"
        for backup in list_backups(path):
            assert contents(backup.path) in self.states, "a backup isn't whole"

        migrating = self.name == "migration"
        wanted = self.states[-1] if migrating or self.name == UPGRADE else state
        with later_format(path.parent) if migrating else nullcontext():
            if read_first:
                with read_project(path) as project:
                    assert digests(project.database.raw) == wanted, "it reads differently"
            with open_project(path) as project:
                assert digests(project.database.raw) == wanted, "it opens differently"
                assert not project.database.sql("SELECT id FROM model WHERE NOT complete")
                tag_first_token(project, 1, "AFTER")
                assert first_tag(project, 1) == "AFTER"
        contents(path)
        return columns

    @contextmanager
    def _copy(self):
        with tempfile.TemporaryDirectory() as folder:
            yield Path(shutil.copy(self.original, folder))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--times", type=int, default=200)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    options = parser.parse_args()
    chance, counts = random.Random(options.seed), Counter()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WORKBENCH_HOME"] = folder
        original = build_project(Path(folder, "trial.workbench"), SENTENCES)
        trials = [*(Trials(name, original) for name in WORKLOADS), CacheTrials()]
        for number in range(options.times):
            trial = trials[number % len(trials)]
            try:
                columns = trial.kill_once(chance)
            except Exception as error:
                print(f"Kill {number + 1}, {trial.name}: {error!r}", file=sys.stderr)
                columns = ["Failures"]
            counts.update((row, c) for row in (trial.name, "all") for c in ("Kills", *columns))
    print(f"| During | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
    for row in (*(trial.name for trial in trials), "all"):
        print(f"| {row} | {' | '.join(str(counts[row, column]) for column in COLUMNS)} |")
    print(f"\nSeed {options.seed}.")
    sys.exit(counts["all", "Failures"] > 0)


if __name__ == "__main__":
    main()
