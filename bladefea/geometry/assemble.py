"""Joins what a source states, what the user gives and the defaults into a checked blade."""

import re
from dataclasses import dataclass, replace

from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.geometry import validate
from bladefea.geometry.blade import Blade, Hand, has_knife_edge
from bladefea.geometry.interpolation_notes import coarse_tip_warnings, interpolation_assumption
from bladefea.geometry.source import BladeSource
from bladefea.geometry.tip import extend_to_tip
from bladefea.geometry.typing_errors import typing_error_warnings

# A given value may differ from the source's by this share without a warning, since either may be rounded.
_DIAMETER_TOLERANCE = 0.001
_HUB_TOLERANCE = 0.01
# The fillet of a CAD file is a fitted arc, so it is known less well.
_FILLET_TOLERANCE = 0.05


class NoBladeCount(InputError):
    """The number of blades is the only main dimension that is neither stated nor given."""


@dataclass(frozen=True)
class Given:
    """The user's values, checked. A value that is not given is None."""

    diameter_mm: float | None
    hub_diameter_mm: float | None
    blades: int | None
    hand: Hand | None
    root_fillet_mm: float | None
    edge_thickness_mm: float | None


def given_values(
    diameter_m: object, hub_m: object, blades: object, hand: str | None, fillet_mm: object, edge_mm: object
) -> Given:
    def checked(key: str, value: object, most: float, unit: str, scale: float = 1.0) -> float | None:
        return None if value is None else scale * validate.number(key, value, 0, most, unit)

    side: Hand | None = None
    if hand is not None:
        side = "right" if choice("propeller.hand", hand, "right", "left") == "right" else "left"
    return Given(
        diameter_mm=None if diameter_m is None else validate.diameter_mm(diameter_m),
        hub_diameter_mm=checked("propeller.hub_diameter_m", hub_m, most=15, unit=" m", scale=1000),
        blades=None if blades is None else validate.blade_count(blades),
        hand=side,
        root_fillet_mm=checked("blade.root_fillet_mm", fillet_mm, most=3000, unit=" mm"),
        edge_thickness_mm=checked("blade.edge_thickness_mm", edge_mm, most=150, unit=" mm"),
    )


def choice(key: str, typed: str, *names: str) -> str:
    """The one of `names` that is meant. "Right-handed" and "generator line" are understood too."""
    plain = re.sub(r"[\W_]|handed|hand|line", "", str(typed).casefold())
    if plain not in names:
        raise InputError(f"{key}: '{typed}' is not known. {suggestion(str(typed), names)}")
    return plain


def least_thickness_mm(given: Given, diameter_mm: float, *, knife_edge: bool = False) -> float:
    if given.edge_thickness_mm is None:
        # At D/2000, stress scatters by 4% along a knife edge. Twice that halves the scatter and keeps the level.
        return diameter_mm / (1000 if knife_edge else 2000)
    return validate.number("blade.edge_thickness_mm", given.edge_thickness_mm, 0, diameter_mm / 100, " mm")


def assemble_blade(source: BladeSource, given: Given, sections: str, offsets: str, kind: str = "file") -> Blade:
    """Messages call the source's two tables `sections` and `offsets`, and the source itself "the `kind`"."""
    warnings = []
    if given.diameter_mm is None:
        validate.diameter_mm(source.diameter_mm / 1000, f"{sections}, diameter (propeller.diameter_m scales it)")
    elif given.diameter_mm != source.diameter_mm:
        if abs(given.diameter_mm / source.diameter_mm - 1) > _DIAMETER_TOLERANCE:
            warnings.append(
                f"{sections}: the blade was scaled from the {kind}'s diameter of "
                f"{source.diameter_mm / 1000:.4g} m to propeller.diameter_m, {given.diameter_mm / 1000:g} m."
            )
        source = source.scaled_to(given.diameter_mm)
    source = extend_to_tip(source, sections, offsets)

    hub_mm = source.hub_diameter_mm if given.hub_diameter_mm is None else given.hub_diameter_mm
    blades = given.blades or source.blades
    if hub_mm is None or blades is None:
        keys = [key for key, value in (("hub_diameter_m", hub_mm), ("blades", blades)) if value is None]
        names = " and ".join(f"propeller.{key}" for key in keys)
        error = NoBladeCount if keys == ["blades"] else InputError
        raise error(f"{sections}: the {kind} does not state all the main dimensions. Give {names}.")

    knife_edge = has_knife_edge(source.profiles, source.diameter_mm)
    edge_mm = least_thickness_mm(given, source.diameter_mm, knife_edge=knife_edge)
    blade = Blade(
        diameter_mm=source.diameter_mm,
        hub_diameter_mm=hub_mm,
        blades=validate.blade_count(blades, f"{sections}, number of blades"),
        radial=source.radial,
        profiles=source.profiles,
        hand=given.hand or source.hand or "right",
        root_fillet_mm=source.root_fillet_mm if given.root_fillet_mm is None else given.root_fillet_mm,
        edge_thickness_mm=edge_mm,
    )
    warnings += _overruled_values(blade, source, sections)
    warnings += validate.check_blade(blade, sections, offsets)
    if source.own_rows:
        warnings += typing_error_warnings(blade, sections, offsets) + coarse_tip_warnings(blade, sections)
    defaults = _defaults_used(blade, source, given, knife_edge)
    assumptions = (*source.assumptions, *defaults, interpolation_assumption(blade))
    return replace(blade, assumptions=assumptions, warnings=(*source.warnings, *warnings), cad=source.cad)


def _overruled_values(blade: Blade, source: BladeSource, name: str) -> list[str]:
    """A warning for each given value that was used in place of the source's."""

    def warning(key: str, used: object, stated: object) -> str:
        return f"{name}: {key} is {used}, and was used in place of the file's {stated}."

    warnings = []
    if source.root_fillet_mm and abs(blade.root_fillet_mm / source.root_fillet_mm - 1) > _FILLET_TOLERANCE:
        warnings.append(warning("blade.root_fillet_mm", f"{blade.root_fillet_mm:g}", f"{source.root_fillet_mm:.3g}"))
    if source.blades not in (None, blade.blades):
        warnings.append(warning("propeller.blades", blade.blades, source.blades))
    if source.hand not in (None, blade.hand):
        warnings.append(warning("propeller.hand", blade.hand, source.hand))
    if source.hub_diameter_mm and abs(blade.hub_diameter_mm / source.hub_diameter_mm - 1) > _HUB_TOLERANCE:
        used = f"{blade.hub_diameter_mm / 1000:g}"
        warnings.append(warning("propeller.hub_diameter_m", used, f"{source.hub_diameter_mm / 1000:.4g}"))
    return warnings


def _defaults_used(blade: Blade, source: BladeSource, given: Given, knife_edge: bool) -> list[Assumption]:
    assumptions = []
    if given.hand is None and source.hand is None:
        assumptions.append(Assumption("propeller.hand", blade.hand, "not given; the other hand has the same stresses"))
    if given.root_fillet_mm is None and not blade.root_fillet_mm:
        assumptions.append(Assumption("blade.root_fillet_mm", 0.0, "not given, so the root is at the hub"))
    if given.edge_thickness_mm is None:
        reason = "D/1000, for a knife edge" if knife_edge else "D/2000, the least at a sharp edge"
        assumptions.append(Assumption("blade.edge_thickness_mm", blade.edge_thickness_mm, reason))
    return assumptions
