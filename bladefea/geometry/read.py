"""From a user's file, tables in Python, or a series' name, to a blade."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bladefea.arguments import as_path, wrong_argument
from bladefea.checks import Assumption
from bladefea.errors import InputError, suggestion
from bladefea.file_kinds import Kind, Wanted, kind_of, wanted_as
from bladefea.files import read_text
from bladefea.geometry import forms, validate
from bladefea.geometry import series as wageningen
from bladefea.geometry.assemble import Given, assemble_blade, choice, given_values, least_thickness_mm
from bladefea.geometry.blade import Blade
from bladefea.geometry.cad.load import Surface
from bladefea.geometry.formats import openprop, pff, propgeom, section_table
from bladefea.geometry.formats.columns import TableSource
from bladefea.geometry.gather import Form, Gathered, gathered
from bladefea.geometry.rows import generator_rake
from bladefea.geometry.source import BladeSource
from bladefea.tables import LENGTH_MM, InMemory, is_table
from bladefea.tables.units import plain_unit


def read_blade(
    sections: Path | str | Sequence[Path | str],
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
    axis: str | Sequence[float] | None = None,
    unit: str | None = None,
    origin: str | Sequence[float] | None = None,
) -> Blade:
    """Read a blade from a section table, a PFF, PROPGEOM or OpenProp file, section curves or a CAD file.

    A value that is not given comes from the file, or else from a default, which the blade's `assumptions`
    record. A given value wins over the file's. What is ambiguous or impossible raises an InputError.

    Args:
        sections: The file, which is recognised by its content. A section table is a text file or a workbook with a
            row for each radius, under headings such as "r/R", "c/D" and "P/D". A CAD file is STEP, IGES, BREP,
            STL, OBJ, PLY, OFF, DAE, 3MF or glTF, section curves of x, y and z, or a Tecplot grid. A blade in
            several files is given as their list, their folder, or an archive such as zip or gzip.
        offsets: A section table's second file, with a row for each point: "r/R", "x/c", "back_mm", "face_mm".
        diameter_m: The propeller's diameter in m. A file that states its own is scaled to it.
        hub_diameter_m: The hub's diameter in m. A section table needs it.
        blades: The number of blades. A section table needs it.
        hand: "right" (the default) or "left".
        thickness_form: For a table with a thickness column and no offsets: "naca66-mod", "naca16", "naca4",
            "naca65a010", "naca65a010-mod", "elliptic", "parabolic" or "ogival".
        mean_line: For a table with a camber column and no offsets: "a0.8", "a0.8-mod", "parabolic" or "flat".
        rake: The kind of rake in the table: "generator" (the default), or "total" if it includes the rake
            that comes from skew.
        root_fillet_mm: The radius of the root fillet in mm. The default is a CAD file's fillet, or else 0.
        edge_thickness_mm: The least thickness in mm. The default is D/1000 for a knife edge, or else D/2000.
        axis: For a CAD file, the direction that points forward along the shaft, such as "+x", "-z" or three
            numbers. By default the shape shows it.
        unit: For a CAD file other than STEP and IGES, the unit of length: "mm", "cm", "m", "in" or "ft".
        origin: For a CAD file, a point of the shaft in the file's coordinates. By default the shape shows it.

    Example:
        >>> import bladefea
        >>> concept = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> sections, offsets = bladefea.write_tables(concept, "tables")
        >>> blade = bladefea.read_blade(sections, offsets, diameter_m=4, hub_diameter_m=1.2, blades=4)
        >>> blade.hub_r_R
        0.3
    """
    paths = _files("sections", sections)
    offsets = None if offsets is None else _file("offsets", offsets)
    given = given_values(diameter_m, hub_diameter_m, blades, hand, root_fillet_mm, edge_thickness_mm)
    rake = _rake_kind(rake)
    with gathered(paths) as found:
        if found.form is Form.SECTIONS:
            offsets = offsets or found.offsets
            source = _read_design(found.name, offsets, given, thickness_form, mean_line, rake)
            _refuse_options(found.name, "it is for CAD files only", axis=axis, unit=unit, origin=origin)
        else:
            shapes = {"offsets": offsets, "thickness_form": thickness_form, "mean_line": mean_line, "rake": rake}
            _refuse_options(found.name, "a CAD file holds the whole shape", **shapes)
            source = _read_shape(found, axis, origin, unit, given)
        assumptions = [each for each in source.assumptions if each.key != "propeller.hand" or given.hand is None]
        source = replace(source, assumptions=(*found.assumptions, *assumptions))
        blade = assemble_blade(source, given, str(found.name), str(offsets or found.name))
    return replace(blade, warnings=tuple(map(found.as_given, blade.warnings)))


def make_blade(
    sections: object,
    offsets: object = None,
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
) -> Blade:
    """Make a blade from arrays or data frames. It is the blade that `read_blade` reads from the same tables.

    A table is a mapping of heading to list or 1-D array, a data frame, or a NumPy array with named fields.
    The headings state the units, as in a file. A frame's index counts as a column if it has a name.
    NaN and None are empty cells. Messages count the rows from 0.

    Args:
        sections: The table with a row for each radius. It needs the radius ("r/R"), the chord ("c/D" or
            "Chord [mm]") and the pitch ("P/D" or "Pitch [mm]"). It may have "skew_deg" and "rake/D", and
            without offsets the thickness ("t/c" or "t/D") and the camber ("f/c").
        offsets: The table with a row for each point of each section: "r/R", "x/c", "back_mm", "face_mm".
        diameter_m: The propeller's diameter in m. It is needed unless the table gives its radii as lengths.
        hub_diameter_m: The hub's diameter in m. It is needed.
        blades: The number of blades. It is needed.
        hand: "right" (the default) or "left".
        thickness_form: Without offsets: "naca66-mod", "naca16", "naca4", "naca65a010", "naca65a010-mod",
            "elliptic", "parabolic" or "ogival".
        mean_line: Without offsets, for the camber: "a0.8", "a0.8-mod", "parabolic" or "flat".
        rake: The kind of rake in the table: "generator" (the default), or "total" if it includes the rake
            that comes from skew.
        root_fillet_mm: The radius of the root fillet in mm. The default is 0.
        edge_thickness_mm: The least thickness in mm. The default is D/1000 for a knife edge, or else D/2000.

    Example:
        >>> import bladefea
        >>> sections = {
        ...     "r/R": [0.3, 0.5, 0.7, 0.9, 1.0],
        ...     "c/D": [0.25, 0.32, 0.34, 0.26, 0.05],
        ...     "P/D": [0.9, 1.0, 1.0, 0.95, 0.9],
        ...     "skew_deg": [0, 0, 5, 14, 20],
        ...     "rake/D": [0, 0, 0, 0, 0],
        ...     "Thickness [mm]": [190, 135, 85, 40, 20],
        ...     "f/c": [0.01, 0.02, 0.02, 0.01, 0],
        ... }
        >>> blade = bladefea.make_blade(
        ...     sections, diameter_m=4, hub_diameter_m=1.2, blades=4, thickness_form="naca16", mean_line="a0.8"
        ... )
        >>> print(f"{blade.chord_mm(0.7):.0f} by {blade.max_thickness_mm(0.7):.0f} mm")
        1360 by 85 mm
    """
    section_rows = _in_memory("sections", sections)
    offset_rows = None if offsets is None else _in_memory("offsets", offsets)
    given = given_values(diameter_m, hub_diameter_m, blades, hand, root_fillet_mm, edge_thickness_mm)
    source = _read_tables(section_rows, offset_rows, given, thickness_form, mean_line, _rake_kind(rake))
    return assemble_blade(source, given, str(section_rows), str(offset_rows or section_rows), kind="table")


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
    """Make a blade of the Wageningen B or Ka series.

    Args:
        series: "B" for open propellers, or "Ka" for ducted ones.
        diameter_m: The propeller's diameter in m.
        blades: The number of blades.
        ear: The series' nominal expanded area ratio, such as 0.7.
        pitch_ratio: The series' nominal P/D.
        thickness_scale: A factor on the series' thickness at every radius. The default is 1.
        hub_diameter_m: The hub's diameter in m. The default is 0.167 D for "B" and 0.2 D for "Ka".
        hand: "right" (the default) or "left".
        root_fillet_mm: The radius of the root fillet in mm. The default is 0.
        edge_thickness_mm: The least thickness in mm. The default is D/1000 for a knife edge, or else D/2000.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0, thickness_scale=1.5)
        >>> print(f"{blade.chord_mm(0.7):.0f} by {blade.max_thickness_mm(0.7):.1f} mm")
        1501 by 93.6 mm
    """
    name = wageningen.series_name(series)
    D = validate.diameter_mm(diameter_m)
    Z = validate.blade_count(blades)
    given = given_values(diameter_m, hub_diameter_m, blades, hand, root_fillet_mm, edge_thickness_mm)
    ear = validate.number("propeller.ear", ear, least=0.15, most=min(1.5, 0.4 * Z))
    pitch_ratio = validate.number("blade.pitch_ratio", pitch_ratio, least=0.2, most=3)
    assumptions = []
    if thickness_scale is None:
        thickness_scale = 1.0
        assumptions.append(Assumption("blade.thickness_scale", 1.0, "the series' own thickness"))
    thickness_scale = validate.number("blade.thickness_scale", thickness_scale, least=0.3, most=5)
    hub_mm = given.hub_diameter_mm
    if hub_mm is None:
        hub_mm = wageningen.HUB_RATIO[name] * D
        reason = "the series' hub, 0.167 D" if name == "B" else "where the series' table starts, 0.2 D"
        assumptions.append(Assumption("propeller.hub_diameter_m", round(hub_mm / 1000, 9), reason))
    if name == "B":
        source = wageningen.b_series(D, Z, ear, pitch_ratio, thickness_scale, least_thickness_mm(given, D))
    else:
        source = wageningen.ka_series(D, Z, ear, pitch_ratio, thickness_scale)
    source = replace(source, hub_diameter_mm=hub_mm, assumptions=(*assumptions, *source.assumptions), own_rows=False)
    return assemble_blade(source, given, f"{name}-series", f"{name}-series")


def _file(name: str, value: object) -> Path:
    return as_path(name, value, "For a data frame or arrays, use make_blade.")


def _files(name: str, value: object) -> list[Path]:
    is_list = isinstance(value, list | tuple) and value and isinstance(value[0], str | os.PathLike)
    values = value if is_list and isinstance(value, Sequence) else [value]
    return list(dict.fromkeys(_file(name, each) for each in values))


def _in_memory(name: str, value: object) -> InMemory:
    if is_table(value):
        return InMemory(name, value)
    if isinstance(value, str | os.PathLike):
        advice = "To read a file, use read_blade."
    else:
        advice = 'Give each column a heading, as in {"r/R": [0.2, 0.3, ...], ...}.'
    raise wrong_argument(name, "a data frame or a mapping of heading to array", value, advice)


def _rake_kind(typed: str | None) -> str | None:
    return None if typed is None else choice("blade.rake", typed, "generator", "total")


def _refuse_options(origin: TableSource, reason: str, /, **options: object) -> None:
    """Raises for the first of the options that is given."""
    for key, value in options.items():
        if value is not None:
            raise InputError(f"{origin}: blade.{key} cannot apply, since {reason}. Remove blade.{key}.")


def _shape_names(
    sections: TableSource, offsets: TableSource | None, form: str | None, mean_line: str | None
) -> tuple[str | None, str | None]:
    """The thickness form and the mean line, in their standard spelling."""
    if offsets is not None:
        _refuse_options(sections, "blade.offsets gives the sections", thickness_form=form, mean_line=mean_line)
    form = None if form is None else forms.thickness_form_name(form)
    mean_line = None if mean_line is None else forms.mean_line_name(mean_line)
    return form, mean_line


def _read_shape(
    found: Gathered,
    axis: str | Sequence[float] | None,
    origin: str | Sequence[float] | None,
    unit: str | None,
    given: Given,
) -> BladeSource:
    """Curves and panels that lie on cylinders give their sections directly. Anything else is cut as a surface."""
    from bladefea.geometry.cad.join import joined_surface
    from bladefea.geometry.cad.read import read_cad
    from bladefea.geometry.points.read import read_curves, read_panels

    unit = _unit_name(found.name, unit)
    shape: BladeSource | Surface
    if found.form is Form.SURFACE:
        shape = joined_surface(found.name, found.files, unit)
    else:
        read = read_curves if found.form is Form.CURVES else read_panels
        shape = read(found.name, found.files, None if axis is None else str(axis), unit, given.diameter_mm)
    if isinstance(shape, BladeSource):
        unused = f"{found.name.name}: the sections lie on cylinders about their shaft, so blade.origin is not used."
        return shape if origin is None else replace(shape, warnings=(*shape.warnings, unused))
    return read_cad(shape, axis=axis, origin=origin, unit=unit, diameter_mm=given.diameter_mm)


def _unit_name(path: Path, typed: str | None) -> str | None:
    unit = None if typed is None else plain_unit(str(typed))
    if unit is not None and unit not in LENGTH_MM:
        raise InputError(f"{path}: '{typed}' is not a known unit. {suggestion(str(typed), LENGTH_MM)}")
    return unit


def _read_design(
    path: Path, offsets: Path | None, given: Given, form: str | None, mean_line: str | None, rake: str | None
) -> BladeSource:
    """A design program's file, or a section table."""
    kind = kind_of(path)
    shapes = {"offsets": offsets, "thickness_form": form, "mean_line": mean_line}
    if kind is Kind.PFF:
        _refuse_options(path, "a PFF file holds its own offsets", **shapes)
        return _with_generator_rake(pff.read_pff(path, read_text(path)), path, rake, stated="generator")
    if kind is Kind.PROPGEOM:
        _refuse_options(path, "a PROPGEOM file holds its own offsets", **shapes)
        return _with_generator_rake(propgeom.read_propgeom(path, read_text(path)), path, rake, stated="total")
    if kind is Kind.OPENPROP:
        return _read_openprop(path, read_text(path), offsets, form, mean_line, rake)
    with wanted_as(path, Wanted.BLADE):
        return _read_tables(path, offsets, given, form, mean_line, rake)


def _read_tables(
    sections: TableSource,
    offsets: TableSource | None,
    given: Given,
    form: str | None,
    mean_line: str | None,
    rake: str | None,
) -> BladeSource:
    form, mean_line = _shape_names(sections, offsets, form, mean_line)
    table = section_table.open_sections(sections)
    source = section_table.read_sections(table, offsets, given.diameter_mm, form, mean_line)
    return _with_generator_rake(source, sections, rake, stated=section_table.stated_rake(table))


def _read_openprop(
    path: Path, text: str, offsets: Path | None, form: str | None, mean_line: str | None, rake: str | None
) -> BladeSource:
    """OpenProp writes a section table, and above it the main dimensions and the names of the shapes."""
    form, mean_line = _shape_names(path, offsets, form, mean_line)
    table = section_table.open_sections(path)
    preamble = openprop.read_preamble(path, text)
    replaced_shapes = preamble.replaced_shapes(form, mean_line)
    if offsets is None:
        form = form or preamble.thickness_form()
        mean_line = mean_line or preamble.mean_line()
    source = section_table.read_sections(table, offsets, preamble.diameter_mm, form, mean_line)
    warnings = (*source.warnings, *replaced_shapes)
    source = replace(source, hub_diameter_mm=preamble.hub_diameter_mm, blades=preamble.blades, warnings=warnings)
    return _with_generator_rake(source, path, rake, stated="generator")


def _with_generator_rake(
    source: BladeSource, origin: TableSource, given: str | None, stated: str | None
) -> BladeSource:
    """`given` is the kind of rake that the user names, and `stated` is the kind that the format or heading names."""
    if given is None and stated is None:
        default = Assumption("blade.rake", "generator", "the table does not say which rake it holds")
        return replace(source, assumptions=(*source.assumptions, default))
    if given and stated and given != stated:
        kind = "table" if isinstance(origin, InMemory) else "file"
        warning = f"{origin}: the {kind} holds {stated} rake, but it was read as {given} rake, as blade.rake says."
        source = replace(source, warnings=(*source.warnings, warning))
    if (given or stated) == "generator":
        return source
    radial = source.radial
    rake_mm = generator_rake(radial.rake_mm, radial.pitch_mm, radial.skew_deg)
    return replace(source, radial=replace(radial, rake_mm=rake_mm))
