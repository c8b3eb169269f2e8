"""The manual against the product."""

import re
import runpy
from pathlib import Path

import pytest
import typer.main

import bladefea
from bladefea.case.base import table_in
from bladefea.cli.app import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "geometry" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
KEY_PAGES = {
    "edges": ["edges"],
    "load_case": ["own-loads"],
    "modes": ["own-loads"],
    "mean_stress": ["own-loads"],
    "open_water": ["open-water"],
    "hub": ["hub"],
    "shaftline": ["shaft-line", "torsional-response"],
    "appendages": ["appendages", "thrusters"],
    "monitor": ["monitor"],
}


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def quoted_words(text):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def keys_of(field):
    """With those of the tables inside it."""
    table = table_in(field.annotation)
    fields = table.model_fields if table else {}
    return {key for name, inner in fields.items() for key in (inner.alias or name, *keys_of(inner))}


@pytest.mark.parametrize("table", bladefea.Case.model_fields)
def test_every_key_is_documented(table):
    documented = quoted_words("".join(map(page, KEY_PAGES.get(table, ["case-file"]))))
    assert table in quoted_words(page("case-file"))
    assert keys_of(bladefea.Case.model_fields[table]) - documented == set()


@pytest.mark.parametrize("table", ["propeller", "blade", "material", "ice", "mesh"])
def test_the_reference_lists_the_schemas_keys_and_no_other(table):
    section = page("case-file").split(f"## [{table}]")[1].split("\n## ")[0]
    listed = quoted_words(" ".join(re.findall(r"^\| (`[^|]+)\|", section, re.MULTILINE)))
    assert listed == keys_of(bladefea.Case.model_fields[table])


def test_every_command_option_and_public_name_is_documented():
    text = page("commands")
    for name, command in typer.main.get_command(app).commands.items():
        (row,) = re.findall(rf"^\| `{name}\b.*", text, re.MULTILINE)
        options = [max(option.opts, key=len) for option in command.params if option.opts[0].startswith("-")]
        assert [option for option in options if option not in row] == [], name
    assert set(bladefea.__all__) - quoted_words(text) == set()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", path.read_text(encoding="utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [path.name for path in PAGES[2:] if f"docs/{path.name}" not in readme] == []


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_the_python_examples_run(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script))
    assert re.search(r"\d+ MPa", capsys.readouterr().out)
