"""Named loads, each with its clause and what went into it."""

from dataclasses import dataclass, field

from bladefea.checks import Quantity
from bladefea.results.findings import Findings


@dataclass(frozen=True, eq=False)
class Loads:
    """A key starts with its part's table and ends in its unit. `allowable` holds limits given beside the part."""

    quantities: dict[str, Quantity] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    allowable: dict[str, float] = field(default_factory=dict)
    notes: Findings = field(default_factory=Findings)

    def __add__(self, other: "Loads | Findings") -> "Loads":
        if isinstance(other, Findings):
            other = Loads(notes=other)
        return Loads(
            self.quantities | other.quantities,
            self.descriptions | other.descriptions,
            self.allowable | other.allowable,
            self.notes + other.notes,
        )

    @property
    def findings(self) -> Findings:
        entry = {
            "loads": {key: load.value for key, load in self.quantities.items()},
            "load_trace": {
                key: {"what": self.descriptions[key], "clause": load.clause, "inputs": load.inputs}
                for key, load in self.quantities.items()
            },
        }
        return self.notes + Findings(results={"appendages": entry})


def load(key: str, what: str, value: float, clause: str, inputs: dict[str, float], limit: float | None = None) -> Loads:
    return Loads({key: Quantity(float(value), clause, inputs)}, {key: what}, {} if limit is None else {key: limit})
