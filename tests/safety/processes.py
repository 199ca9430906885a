"""Other processes that use a project."""

import multiprocessing
from contextlib import contextmanager

PATIENCE = 120

if "forkserver" in multiprocessing.get_all_start_methods():
    # Children start at once from a server that has the program imported, and no file open.
    _context = multiprocessing.get_context("forkserver")
    _context.set_forkserver_preload(
        ["alembic.command", "tests.safety.kill", "workbench.formats.conllu.reader"]
    )
else:
    _context = multiprocessing.get_context("spawn")


@contextmanager
def child(function, *arguments):
    """Runs `function(pipe, *arguments)`. Gives the process and the pipe, and kills it after."""
    ours, theirs = _context.Pipe()
    process = _context.Process(target=function, args=(theirs, *arguments), daemon=True)
    with ours:
        with theirs:
            process.start()
        try:
            yield process, ours
        finally:
            process.kill()
            process.join()
            process.close()


def heard(pipe):
    assert pipe.poll(PATIENCE), "the process hangs"
    return pipe.recv()


def elsewhere(function, *arguments):
    """What `function(*arguments)` returns or raises in another process."""
    with child(_answer, function, arguments) as (_, pipe):
        return heard(pipe)


def _answer(pipe, function, arguments):
    try:
        pipe.send(function(*arguments))
    except Exception as error:
        pipe.send(error)
