"""The examples in the docs run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import workbench
from workbench.cli.main import commands, main
from workbench.tagging.features.templates import FeatureSet

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text(page))], ids=name)
def test_a_pages_examples_run_in_order_in_an_empty_folder(page, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for language, body in BLOCK.findall(text(page)):
        if language == "python":
            exec(compile(body, page.name, "exec"), {})
        elif language == "toml":
            assert FeatureSet.from_toml(body).templates
        for line in re.findall(r"^\$ workbench (.*)", body, re.MULTILINE):
            with pytest.raises(SystemExit) as ended:
                main(shlex.split(line, comments=True))
            assert ended.value.code == 0, (line, capfd.readouterr().err)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_and_pictures_exist(page):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", text(linked), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_command_and_public_name_is_documented():
    for command in commands.commands:
        assert f"| `{command} " in text(ROOT / "docs/command-line.md")
    members = [member for member in vars(workbench.Tagger) if not member.startswith("_")]
    for member in (*workbench.__all__, *members):
        assert re.search(rf"`(Tagger\.)?{member}\b", text(ROOT / "docs/python.md"))


def test_the_files_that_the_architecture_names_exist():
    files = [path.as_posix() for path in (ROOT / "workbench").rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", text(ROOT / "docs/architecture.md"))
    assert len(named) > 40
    for file in named:
        assert "NAME" in file or any(path.endswith(f"/{file}") for path in files), file
