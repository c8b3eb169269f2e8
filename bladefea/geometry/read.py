"""From a user's file, or a series' name, to a blade."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.files import read_text
from bladefea.geometry import forms, validate
from bladefea.geometry import series as wageningen
from bladefea.geometry.blade import Blade, Hand, has_knife_edge
from bladefea.geometry.cad.load import CAD_SUFFIXES
from bladefea.geometry.formats import openprop, pff, propgeom, section_table
from bladefea.geometry.rows import generator_rake
from bladefea.geometry.source import BladeSource
from bladefea.geometry.tip import reaching_tip
from bladefea.tables import is_workbook


class NoBladeCount(InputError):
    """The number of blades is the only main dimension that is neither stated nor given."""


@dataclass(frozen=True)
class _Given:
    """The user's values, checked. None is not given."""

    diameter_mm: float | None
    hub_diameter_mm: float | None
    blades: int | None
    hand: Hand | None
    root_fillet_mm: float | None
    edge_thickness_mm: float | None


def read_blade(
    sections: Path | str,
    offsets: Path | str | None = None,
    *,
    diameter_m: float | None = None,
    hub_diameter_m: float | None = None,
    blades: int | None = None,
    hand: str | None = None,
    thickness_form: str | None = None,
    mean_line: str | None = None,
    rake: str | None = None,
    root_fillet_mm: float | None = None,
    edge_thickness_mm: float | None = None,
    axis: str | None = None,
    unit: str | None = None,
) -> Blade:
    """The blade in a section table, a PFF, PROPGEOM or OpenProp file, or a CAD file.

    A value that is not given comes from the file, or else from a default, which the blade's `assumptions`
    record. A given value wins over the file's, and `diameter_m` scales a file that states its own.
    `axis` and `unit` are for CAD files. Raises an InputError for what is ambiguous or impossible.
    """
    path = Path(sections)
    given = _given(diameter_m, hub_diameter_m, blades, hand, root_fillet_mm, edge_thickness_mm)
    rake = None if rake is None else _choice("blade.rake", rake, "generator", "total")
    shapes = {"offsets": offsets, "thickness_form": thickness_form, "mean_line": mean_line}
    if path.suffix.lower() in CAD_SUFFIXES:
        _refuse(path, "a CAD file holds the whole shape", **shapes, rake=rake)
        from bladefea.geometry.cad.read import read_cad

        source = read_cad(path, axis=axis, unit=unit, diameter_mm=given.diameter_mm)
    else:
        _refuse(path, "it is for CAD files only", axis=axis, unit=unit)
        text = "" if is_workbook(path) else read_text(path)
        stated_rake: str | None
        if pff.recognises(text):
            _refuse(path, "a PFF file holds its own offsets", **shapes)
            source, stated_rake = pff.read_pff(path, text), "generator"
        elif propgeom.recognises(text):
            _refuse(path, "a PROPGEOM file holds its own offsets", **shapes)
            source, stated_rake = propgeom.read_propgeom(path, text), "total"
        else:
            source, stated_rake = _read_table(path, text, offsets, given, thickness_form, mean_line)
        source = _with_generator_rake(source, path, rake, stated_rake)
    if given.hand is not None:
        source = replace(source, assumptions=tuple(a for a in source.assumptions if a.key != "propeller.hand"))
    return _blade(source, given, str(path), str(offsets or path))


def series_blade(
    series: str,
    *,
    diameter_m: float,
    blades: int,
    ear: float,
    pitch_ratio: float,
    thickness_scale: float | None = None,
    hub_diameter_m: float | None = None,
    hand: str | None = None,
    root_fillet_mm: float | None = None,
    edge_thickness_mm: float | None = None,
) -> Blade:
    """A blade of the Wageningen "B" or "Ka" series.

    `ear` and `pitch_ratio` are the series' nominal values. `thickness_scale` multiplies its thickness.
    """
    name = wageningen.series_name(series)
    D, Z = validate.diameter_mm(diameter_m), validate.blade_count(blades)
    given = _given(diameter_m, hub_diameter_m, blades, hand, root_fillet_mm, edge_thickness_mm)
    ear = validate.number("propeller.ear", ear, 0.15, min(1.5, 0.4 * Z))
    pitch_ratio = validate.number("blade.pitch_ratio", pitch_ratio, 0.2, 3)
    assumptions = []
    if thickness_scale is None:
        thickness_scale = 1.0
        assumptions.append(Assumption("blade.thickness_scale", 1.0, "the series' own thickness"))
    thickness_scale = validate.number("blade.thickness_scale", thickness_scale, 0.3, 5)
    hub_mm = given.hub_diameter_mm
    if hub_mm is None:
        hub_mm = wageningen.HUB_RATIO[name] * D
        reason = "the series' hub, 0.167 D" if name == "B" else "where the series' table starts, 0.2 D"
        assumptions.append(Assumption("propeller.hub_diameter_m", round(hub_mm / 1000, 9), reason))
    if name == "B":
        source = wageningen.b_series(D, Z, ear, pitch_ratio, thickness_scale, _edge_mm(given, D))
    else:
        source = wageningen.ka_series(D, Z, ear, pitch_ratio, thickness_scale)
    source = replace(source, hub_diameter_mm=hub_mm, assumptions=(*assumptions, *source.assumptions))
    return _blade(source, given, f"{name}-series", f"{name}-series")


def _given(
    diameter_m: object, hub_m: object, blades: object, hand: str | None, fillet_mm: object, edge_mm: object
) -> _Given:
    def checked(key: str, value: object, most: float, unit: str, scale: float = 1.0) -> float | None:
        return None if value is None else scale * validate.number(key, value, 0, most, unit)

    side: Hand | None = None
    if hand is not None:
        side = "right" if _choice("propeller.hand", hand, "right", "left") == "right" else "left"
    return _Given(
        None if diameter_m is None else validate.diameter_mm(diameter_m),
        checked("propeller.hub_diameter_m", hub_m, 15, " m", 1000),
        None if blades is None else validate.blade_count(blades),
        side,
        checked("blade.root_fillet_mm", fillet_mm, 3000, " mm"),
        checked("blade.edge_thickness_mm", edge_mm, 150, " mm"),
    )


def _choice(key: str, typed: str, *names: str) -> str:
    plain = re.sub(r"[\W_]|handed|hand|line", "", str(typed).casefold())
    if plain not in names:
        raise InputError(f"{key}: '{typed}' is not known. {suggestion(str(typed), names)}")
    return plain


def _refuse(path: Path, reason: str, **options: object) -> None:
    for key, value in options.items():
        if value is not None:
            raise InputError(f"{path}: blade.{key} cannot apply, since {reason}. Remove blade.{key}.")


def _read_table(
    path: Path, text: str, offsets: Path | str | None, given: _Given, form: str | None, mean_line: str | None
) -> tuple[BladeSource, str | None]:
    """A section table, alone or under OpenProp's preamble, and the kind of rake that it states."""
    if offsets is not None:
        _refuse(path, "blade.offsets gives the sections", thickness_form=form, mean_line=mean_line)
        offsets = Path(offsets)
    form = None if form is None else forms.thickness_form_name(form)
    mean_line = None if mean_line is None else forms.mean_line_name(mean_line)
    table = section_table.open_sections(path)
    if not openprop.recognises(text):
        source = section_table.read_sections(table, offsets, given.diameter_mm, form, mean_line)
        return source, section_table.stated_rake(table)

    head = openprop.read_preamble(path, text)
    replaced = head.replaced(form, mean_line)
    if offsets is None:
        form, mean_line = form or head.thickness_form(), mean_line or head.mean_line()
    source = section_table.read_sections(table, offsets, head.diameter_mm, form, mean_line)
    warnings = (*source.warnings, *replaced)
    return replace(source, hub_diameter_mm=head.hub_diameter_mm, blades=head.blades, warnings=warnings), "generator"


def _with_generator_rake(source: BladeSource, path: Path, given: str | None, stated: str | None) -> BladeSource:
    if given is None and stated is None:
        default = Assumption("blade.rake", "generator", "the table does not say which rake it holds")
        return replace(source, assumptions=(*source.assumptions, default))
    if given and stated and given != stated:
        warning = f"{path}: the file holds {stated} rake, but it was read as {given} rake, as blade.rake says."
        source = replace(source, warnings=(*source.warnings, warning))
    if (given or stated) == "generator":
        return source
    radial = source.radial
    rake_mm = generator_rake(radial.rake_mm, radial.pitch_mm, radial.skew_deg)
    return replace(source, radial=replace(radial, rake_mm=rake_mm))


def _edge_mm(given: _Given, diameter_mm: float, knife: bool = False) -> float:
    if given.edge_thickness_mm is None:
        # At D/2000, stress scatters by 4% along a knife edge. Twice that halves the scatter and keeps the level.
        return diameter_mm / (1000 if knife else 2000)
    return validate.number("blade.edge_thickness_mm", given.edge_thickness_mm, 0, diameter_mm / 100, " mm")


def _blade(source: BladeSource, given: _Given, sections: str, offsets: str) -> Blade:
    """Joins what the source states, what is given and the defaults. The two names are for messages."""
    warnings, assumptions = [], []
    if given.diameter_mm is None:
        validate.diameter_mm(source.diameter_mm / 1000, f"{sections}, diameter (propeller.diameter_m scales it)")
    elif given.diameter_mm != source.diameter_mm:
        if abs(given.diameter_mm / source.diameter_mm - 1) > 0.001:
            warnings.append(
                f"{sections}: the blade was scaled from the file's diameter of "
                f"{source.diameter_mm / 1000:.4g} m to propeller.diameter_m, {given.diameter_mm / 1000:g} m."
            )
        source = source.scaled_to(given.diameter_mm)
    source = reaching_tip(source, sections, offsets)

    hub_mm = source.hub_diameter_mm if given.hub_diameter_mm is None else given.hub_diameter_mm
    blades, hand = given.blades or source.blades, given.hand or source.hand or "right"
    if hub_mm is None or blades is None:
        keys = [key for key, value in (("hub_diameter_m", hub_mm), ("blades", blades)) if value is None]
        names = " and ".join(f"propeller.{key}" for key in keys)
        error = NoBladeCount if keys == ["blades"] else InputError
        raise error(f"{sections}: the file does not state all the main dimensions. Give {names}.")
    overruled: list[tuple[str, object, object]] = [
        ("blades", source.blades, blades),
        ("hand", source.hand, hand),
    ]
    if source.hub_diameter_mm and abs(hub_mm / source.hub_diameter_mm - 1) > 0.01:
        overruled.append(("hub_diameter_m", f"{source.hub_diameter_mm / 1000:.4g}", f"{hub_mm / 1000:g}"))
    fillet_mm = source.root_fillet_mm if given.root_fillet_mm is None else given.root_fillet_mm
    if source.root_fillet_mm and abs(fillet_mm / source.root_fillet_mm - 1) > 0.05:
        warnings.append(
            f"{sections}: blade.root_fillet_mm is {fillet_mm:g}, and was used in place of the file's "
            f"{source.root_fillet_mm:.3g}."
        )
    warnings += [
        f"{sections}: propeller.{key} is {used}, and was used in place of the file's {stated}."
        for key, stated, used in overruled
        if stated not in (None, used)
    ]

    knife = has_knife_edge(source.profiles, source.diameter_mm)
    edge_mm = _edge_mm(given, source.diameter_mm, knife)
    if given.hand is None and source.hand is None:
        assumptions.append(Assumption("propeller.hand", hand, "not given; the other hand has the same stresses"))
    if given.root_fillet_mm is None and not fillet_mm:
        assumptions.append(Assumption("blade.root_fillet_mm", 0.0, "not given, so the root is at the hub"))
    if given.edge_thickness_mm is None:
        reason = "D/1000, for a knife edge" if knife else "D/2000, the least at a sharp edge"
        assumptions.append(Assumption("blade.edge_thickness_mm", edge_mm, reason))
    blade = Blade(
        diameter_mm=source.diameter_mm,
        hub_diameter_mm=hub_mm,
        blades=validate.blade_count(blades, f"{sections}, number of blades"),
        radial=source.radial,
        profiles=source.profiles,
        hand=hand,
        root_fillet_mm=fillet_mm,
        edge_thickness_mm=edge_mm,
        assumptions=(*source.assumptions, *assumptions),
    )
    return replace(blade, warnings=(*source.warnings, *warnings, *validate.check_blade(blade, sections, offsets)))
