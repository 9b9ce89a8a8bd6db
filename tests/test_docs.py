"""The manual's examples run, its links lead somewhere, and it names the whole public API."""

import math
import re
import shlex
from pathlib import Path

import pytest

import mudline

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"


def blocks(page):
    return re.findall(
        r"^```(python|sh)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def commands(script):
    lines = (shlex.split(line, comments=True) for line in script.replace("\\\n", " ").splitlines())
    return [words[1:] for words in lines if words[:1] == ["mudline"]]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    if page != TUTORIAL:  # which starts with nothing
        mudline.write_examples(tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    may_warn = page != TUTORIAL
    names = {"__name__": "__main__"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for arguments in commands(code):
            outcome = cli(*arguments)
            may_warn |= "tender.toml" in arguments  # the first step that rests on estimates
            assert outcome.status == 0, (arguments, outcome.stderr)
            assert may_warn or "warning" not in outcome.stderr, (arguments, outcome.stderr)


def test_the_hand_sum_of_the_manual_is_what_mudline_gives():
    names = {}
    exec(blocks(ROOT / "docs" / "from-cv.md")[0][1], names)
    result, stress = names["result"], 6 * (20 - 9.81) + 2 * (16 - 9.81)
    assert result.ultimate.settlement == pytest.approx(4 * 0.6 / 2.7 * math.log10(1 + 50 / stress), rel=0.01)
    for degree, factor in ((50, 0.197), (90, 0.848)):
        assert result.time_to_degree[degree] == pytest.approx(0.955 * factor * 2**2 / 2 * 365.25, rel=0.01)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("name", mudline.__all__)
def test_each_public_name_exists_and_is_in_the_reference(name):
    assert getattr(mudline, name) is not None
    assert re.search(rf"`{name}[`(]", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"))
