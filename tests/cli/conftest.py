import io
import json
import sys
from dataclasses import dataclass

import pytest

from tests.corpus_builder import ANIMALS
from workbench.cli.main import main


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    @property
    def records(self):
        assert self.code == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def workbench(tmp_path, monkeypatch, capfd):
    """Runs the command in a folder of its own."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code, *capfd.readouterr())

    return run


@pytest.fixture
def animals(workbench, tmp_path):
    """The name of a small project with a trained model and one untagged sentence."""
    (tmp_path / "animals.slash").write_text("\n".join(ANIMALS * 3))
    (tmp_path / "new.txt").write_text("the small cat barks")
    assert workbench("import", "p.workbench", "animals.slash", "new.txt").code == 0
    assert workbench("train", "p.workbench").code == 0
    return "p.workbench"
