"""Every example in the README and the docs runs, and every link and module that they name exists."""

import re
from pathlib import Path

import pytest

import pennylane_tsaikuo

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
@pytest.mark.slow
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in examples(page):
        assert "assert" in example or "import" in example
        exec(example, names)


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
