"""The working of one part of the shaft line, from which its checks are made."""

from collections.abc import Sequence

from bladefea import checks
from bladefea.assess.shaft.line import Line, table_defaults
from bladefea.case.shaft_parts import Part
from bladefea.case.shaftline import slug
from bladefea.checks import Check, Kind
from bladefea.results.findings import Findings
from bladefea.working import Step

# What a check's title calls a part, by the name of its table.
_NOUNS = {
    "section": "Shaft section",
    "fit": "Keyless fit",
    "flange": "Flange",
    "spline": "Spline",
    "gear": "Gear",
    "clutch": "Clutch",
    "coupling": "Elastic coupling",
    "bearing": "Bearing",
}


class PartChecks:
    """`work` starts with the line's loads and with `steps`, such as those of the part's torque.

    A check's id is made of its `criterion` and the part's name, and its title of the part's name and its `subject`.
    """

    def __init__(self, line: Line, table: str, part: Part, steps: Sequence[Step] = ()) -> None:
        self.key = f"shaftline.{table}[{part.name}]"
        self.work = line.working()
        self.work.extend(steps)
        self._table = table
        self._part = part

    def input(self, symbol: str, key: str, unit: str, meaning: str) -> float:
        """Gives the value of one of the part's case keys to the working, and returns it."""
        if key not in self._part.model_fields_set:
            meaning += ", by default"
        return self.work.given(symbol, getattr(self._part, key), unit, meaning, f"{self._table}.{key}")

    def defaults(self, *keys: str) -> Findings:
        """An assumption for each of these keys that the case leaves at its default."""
        return table_defaults(self._part, self.key, *keys)

    def at_least(
        self, criterion: str, subject: str, clause: str, value: str, limit: str, kind: Kind, note: str
    ) -> Check:
        return checks.at_least(*self._names(criterion, subject), clause, self.work, value, limit, kind, note=note)

    def at_most(
        self,
        criterion: str,
        subject: str,
        clause: str,
        value: str,
        limit: str,
        kind: Kind,
        note: str,
        also: Sequence[str] = (),
    ) -> Check:
        id, title = self._names(criterion, subject)
        return checks.at_most(id, title, clause, self.work, value, limit, kind, note=note, also=also)

    def not_assessed(self, criterion: str, subject: str, clause: str, why: str) -> Check:
        return checks.not_assessed(*self._names(criterion, subject), clause, why)

    def _names(self, criterion: str, subject: str) -> tuple[str, str]:
        name = self._part.name
        return f"shaft.{criterion}.{slug(name)}", f"{_NOUNS[self._table]} '{name}': {subject}"
