"""Every example in the README and the docs runs, and every link and module that they name exists."""

import re
from pathlib import Path

import pytest

import pennylane_tsaikuo

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Each block of code, with the block of output that follows it, if one does."""
    return re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
@pytest.mark.slow
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for index, (example, output) in enumerate(examples(page)):
        assert output or "assert" in example or "import" in example
        # In a file, as a user's code is, so that its source can be traced.
        (path := tmp_path / f"example{index}.py").write_text(example, encoding="utf-8")
        exec(compile(example, str(path), "exec"), names)
        assert capsys.readouterr().out == output


def test_links_and_file_names():
    files = [
        path.as_posix() for part in ("pennylane_tsaikuo", "demos", "tests") for path in (ROOT / part).rglob("*.py")
    ]
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for link in re.findall(r"\]\(([^)#]+)", text):
            assert link.startswith("https:") or (page.parent / link).exists()
        for name in re.findall(r"`([\w/]+\.py)`", text):
            assert any(file.endswith(f"/{name}") for file in files), name


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    members = [name for name in dir(pennylane_tsaikuo.Oracle) if not name.startswith("_")]
    assert [name for name in pennylane_tsaikuo.__all__ + members if name not in text] == []
