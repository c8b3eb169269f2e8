"""Checks without a title or a working, for the groups that do not have them yet."""

from bladefea.checks import Check, Location


def at_least(
    id: str,
    clause: str,
    value: float,
    limit: float,
    unit: str = "-",
    *,
    required: bool = True,
    at: Location | None = None,
    note: str = "",
) -> Check:
    utilisation = limit / value if value > 0 else 1e9
    return Check(id, clause, float(value), float(limit), unit, float(utilisation), required, at, note)


def at_most(
    id: str,
    clause: str,
    value: float,
    limit: float,
    unit: str,
    *,
    required: bool = True,
    at: Location | None = None,
    note: str = "",
) -> Check:
    return Check(id, clause, float(value), float(limit), unit, float(value / limit), required, at, note)


def not_assessed(id: str, clause: str, why: str) -> Check:
    return Check(id, clause, None, None, "-", None, required=False, note=why)
