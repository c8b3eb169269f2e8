"""OpenProp's geometry table: a section table with named forms, below the main dimensions."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bladefea.errors import InputError
from bladefea.geometry import forms, validate
from bladefea.geometry.formats.lines import HEAD_CHARACTERS, numbers_on
from bladefea.tables import LENGTH_MM


@dataclass(frozen=True)
class Preamble:
    """What the lines above the table state. Each type is its row and its name, as the file spells it."""

    path: Path
    diameter_mm: float | None
    hub_diameter_mm: float | None
    blades: int | None
    thickness_type: tuple[int, str] | None
    meanline_type: tuple[int, str] | None

    def thickness_form(self) -> str | None:
        if self.thickness_type is None:
            return None
        return forms.thickness_form_name(*self._one_name(*self.thickness_type))

    def mean_line(self) -> str | None:
        if self.meanline_type is None:
            return None
        return forms.mean_line_name(*self._one_name(*self.meanline_type))

    def replaced_shapes(self, form: str | None, mean_line: str | None) -> list[str]:
        """A warning for each given shape that is not the file's."""
        warnings = []
        for given, stated, name in (
            (form, self.thickness_type, self.thickness_form),
            (mean_line, self.meanline_type, self.mean_line),
        ):
            if given is None or stated is None:
                continue
            with suppress(InputError):  # The file may name a shape that is not built in.
                if name() == given:
                    continue
            text, where = self._one_name(*stated)
            warnings.append(f"{where}: '{given}' was used in place of the file's '{text}'.")
        return warnings

    def _one_name(self, row: int, text: str) -> tuple[str, str]:
        """The name without repeats, and its place for a message. OpenProp can list a name for each radius."""
        names = dict.fromkeys(name.strip() for name in text.split(",") if name.strip())
        return ", ".join(names), f"{self.path}, row {row}"


def read_preamble(path: Path, text: str) -> Preamble:
    blades = None
    if line := _find(text, "Number of Blades"):
        count = numbers_on(path, *line, 1, "number of blades")[0]
        blades = validate.blade_count(count, f"{path}, row {line[0]}, number of blades")
    return Preamble(
        path,
        _length_mm(path, text, "Propeller Diameter"),
        _length_mm(path, text, "Propeller Hub Diameter"),
        blades,
        _find(text, "Thickness Type"),
        _find(text, "Meanline Type"),
    )


def _find(text: str, label: str) -> tuple[int, str] | None:
    """The row, and what follows the label."""
    match = re.search(rf"(?im)^[ \t]*{label.replace(' ', ' +')}[ \t]*[=:](.*)", text[:HEAD_CHARACTERS])
    return (text.count("\n", 0, match.start()) + 1, match[1].strip()) if match else None


def _length_mm(path: Path, text: str, label: str) -> float | None:
    line = _find(text, label)
    if line is None:
        return None
    row, stated = line
    value = numbers_on(path, row, stated, 1, label)[0]
    words = stated.lower().split()
    unit = words[1] if len(words) > 1 else ""
    if value <= 0 or unit not in LENGTH_MM:
        raise InputError(f"{path}, row {row}: '{stated}' is not a length. Write it as in '4.0 m'.")
    return value * LENGTH_MM[unit]
