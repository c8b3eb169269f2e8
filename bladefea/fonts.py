"""Letters that the pictures' own font lacks, such as Chinese ones: another font draws them, or a warning names them."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OWN_FONT = "DejaVu Sans"
# A warning shows this many letters.
_SHOWN_LETTERS = 12
_NORMAL_WEIGHT = 400


def add_fallback_fonts(figure: "Figure") -> None:
    """Lets each text fall back on the installed fonts that have its letters."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        if others := [family for family in _families(text.get_text()).values() if family]:
            text.set_fontfamily([_OWN_FONT, *dict.fromkeys(others)])


def figure_text(figure: "Figure") -> str:
    from matplotlib.text import Text

    return " ".join(text.get_text() for text in figure.findobj(Text))


def font_warnings(picture: Path, text: str) -> list[str]:
    """A warning if no font here can draw some of the picture's `text`."""
    lacking = [letter for letter, family in _families(text).items() if family is None]
    if not lacking:
        return []
    shown = "".join(lacking[:_SHOWN_LETTERS]) + ("..." if len(lacking) > _SHOWN_LETTERS else "")
    return [
        f"{picture.name}: no font here has the letters {shown}, so they are drawn as boxes. Install a font that has "
        "them, such as Noto Sans, or write the title in other letters."
    ]


def _families(text: str) -> dict[str, str | None]:
    """For each letter that the own font lacks, the family of a font that has it."""
    letters = [letter for letter in dict.fromkeys(text) if not letter.isascii() and letter.isprintable()]
    if not letters:
        return {}
    fonts = _installed_fonts()
    lacking = {letter for letter in letters if ord(letter) not in _letters_of(fonts[_OWN_FONT])}
    found: dict[str, str] = {}
    while left := lacking - set(found):
        # The font with the most of them is taken, so that a word is not drawn in two styles.
        has = {family: {each for each in left if ord(each) in _letters_of(file)} for family, file in fonts.items()}
        family = max(has, key=lambda family: len(has[family]))
        if not has[family]:
            break
        found |= dict.fromkeys(has[family], family)
    return {letter: found.get(letter) for letter in letters if letter in lacking}


@cache
def _installed_fonts() -> dict[str, str]:
    """The file of each family's plainest font."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    # matplotlib lists the fonts only once, and would miss one that the user installs after the warning.
    for file in sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
    fonts = sorted(
        fontManager.ttflist, key=lambda font: (font.style != "normal", font.weight != _NORMAL_WEIGHT, font.name)
    )
    files: dict[str, str] = {}
    for font in fonts:
        # A font of last resort has a box for every letter.
        if not font.name.replace(" ", "").lstrip(".").startswith("LastResort"):
            files.setdefault(font.name, font.fname)
    return files


@cache
def _letters_of(file: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
