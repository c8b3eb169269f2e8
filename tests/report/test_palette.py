"""Every colour comes from bladefea/palette.py."""

import ast
import re
from pathlib import Path

import pytest
from matplotlib.colors import CSS4_COLORS

from bladefea import palette

SOURCE = Path(palette.__file__).parent
TEMPLATES = sorted((SOURCE / "report/html/templates").iterdir())
# "tan" is the tangent in the formulas.
NAMES = "|".join(name for name in CSS4_COLORS if name != "tan")
HEX = r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})(?![\w-])"
# A text that is a colour wherever it stands: a code, a name, a colour map, or a format such as "k.-".
ANYWHERE = re.compile(
    rf"(?is:.*{HEX}.*|{NAMES})|(viridis|coolwarm|plasma|inferno|magma|cividis|turbo|jet)(_r)?|tab:\w+"
    r"|[bgrcmykw][.ox+]?(--?|-\.|:)|[.ox+]?(--?|-\.|:)[bgrcmykw]"
)
COLOUR_ARGUMENT = re.compile(r"(?i)\w*colou?rs?|c|m?[fe]c|cmap|colou?r_map")
IN_A_PAGE = re.compile(
    rf"(?i)(?<!&)(?<!href=\"){HEX}|\b(?:rgb|hsl)a?\("
    rf"|(?:color|background|border|outline|shadow|fill|stroke|--)[\w-]*\s*[:=][^;<>{{}}\n]*?(?<![\w-])(?:{NAMES})(?![\w-])"
    rf"|[\"'](?:{NAMES})[\"']"
)


def is_written_out(value):
    if isinstance(value, ast.Tuple | ast.List):
        return any(map(is_written_out, value.elts))
    return isinstance(value, ast.JoinedStr) or (isinstance(value, ast.Constant) and value.value not in ("none", None))


def stray_in_python(source):
    """Nothing that is written out may be passed as a colour either, not even "k" or "0.3"."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and ANYWHERE.fullmatch(node.value):
            found.append(node)
        named = []
        if isinstance(node, ast.keyword):
            named = [(node.arg, node.value)]
        if isinstance(node, ast.Dict):
            named = [(getattr(key, "value", ""), value) for key, value in zip(node.keys, node.values, strict=True)]
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            named = [(node.func.attr, value) for value in node.args]
        found += [value for name, value in named if COLOUR_ARGUMENT.fullmatch(str(name)) and is_written_out(value)]
    return [f"line {node.lineno}: {ast.unparse(node)}" for node in found]


def test_the_source_has_no_colour_of_its_own():
    found = {path.name: IN_A_PAGE.findall(path.read_text(encoding="utf-8")) for path in TEMPLATES}
    for path in SOURCE.rglob("*.py"):
        name = path.relative_to(SOURCE)
        source = path.read_text(encoding="utf-8")
        if name.parts[0] in ("report", "view", "results"):
            found[str(name)] = stray_in_python(source)
        elif name != Path("palette.py"):
            # The terminal names its own colours, such as "green", and these follow the user's theme.
            found[str(name)] = re.findall(r"#[0-9a-fA-F]{6}\b", source)
    assert {name: colours for name, colours in found.items() if colours} == {}


@pytest.mark.parametrize(
    "code",
    ['RED = "#b3261e"', 'f("lightgrey")', 'f(x, "k.-")', 'f(mec="0.3")', 'f(color=f"C{i}")', "a.SetColor(0, 0, 0)"],
)
def test_a_stray_colour_in_python_is_found(code):
    assert stray_in_python(code)


@pytest.mark.parametrize("text", ["a { color: #fff; }", "border: 1px solid red;", 'x = "white"', "rgb(0 0 0)"])
def test_a_stray_colour_in_a_page_is_found(text):
    assert IN_A_PAGE.search(text)


def test_the_pages_use_the_palette_s_variables_and_no_unknown_one():
    text = "\n".join(path.read_text(encoding="utf-8") for path in TEMPLATES)
    used = set(re.findall(r'(?:var\(--|pageColour\(")([\w-]+)', text))
    assert used - set(re.findall(r"--([\w-]+):", text)) == set(palette.CSS_VARIABLES)
