"""The section table: a row for each radius, with offsets in a second table or with named forms."""

import difflib

import numpy as np

from bladefea.arrays import Floats
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.geometry import forms, rows
from bladefea.geometry.formats import columns
from bladefea.geometry.formats.offsets import read_offsets
from bladefea.geometry.sections import Profile, RadialTable
from bladefea.geometry.source import BladeSource
from bladefea.geometry.tip import thickness_at_tip
from bladefea.geometry.validate import INBOARD_R_R, LARGEST_F_C
from bladefea.tables import ANGLE_DEG, LENGTH_MM, Column, Table

_RAKES = {"generator rake": "generator", "total rake": "total", "rake": None}
# The assumptions and the warnings that are gathered while a table is read.
_Notes = list[Assumption | str]

# Rounding in a table explains differences up to these, so they get no message.
_DIAMETER_TOLERANCE = 0.002  # A share of the diameter.
_LENGTH_TOLERANCE = 0.001  # A share of the diameter, for pitch and rake.
_SKEW_TOLERANCE_DEG = 0.5
# The stations of the offsets may miss the thickest point, so the two thicknesses may differ by this share.
_THICKNESS_TOLERANCE = 0.03
# The most skewed blades reach about this many radians. A column of degrees that stays below it may hold radians.
_LARGEST_SKEW_RAD = 1.3
# An unknown heading that matches a name this well is taken for a misspelling: one letter in four may be wrong.
_NEAR_SPELLING = 0.75
# A tip chord under this share of the largest chord is a design program's way to write zero.
_VANISHING_CHORD = 1e-4


def open_sections(source: columns.TableSource) -> Table:
    return columns.read_columns(source, columns.SECTION_COLUMNS, ("radius", "chord", "pitch"))


def stated_rake(table: Table) -> str | None:
    """The kind of rake, where its heading says."""
    return _RAKES[_rake_name(table) or "rake"]


def read_sections(
    table: Table,
    offsets: columns.TableSource | None,
    diameter_mm: float | None,
    form: str | None,
    mean_line: str | None,
) -> BladeSource:
    """The rake is returned as the table has it. `diameter_mm` serves unless the table shows its own."""
    notes: _Notes = [*columns.table_warnings(table)]
    D = _diameter_mm(table, diameter_mm, notes)
    where = columns.places(table)
    scales: columns.Scales = {"D": D, "R": D / 2}
    r_R = rows.checked_radii(where, columns.lengths_mm(table, "radius", {"R": D / 2, "D": D}) / (D / 2))
    r_mm = r_R * D / 2
    chord = columns.lengths_mm(table, "chord", scales)
    pitch = _by_angle_or_length(table, "pitch", 2 * np.pi * r_mm, D)
    skew = _skew_deg(table, r_mm, chord, pitch, D, notes)
    rake_name = _rake_name(table)
    rake = _by_angle_or_length(table, rake_name, r_mm, D) if rake_name else _absent(table, "rake", notes)
    radial = rows.radial_table(where, RadialTable(r_R, chord, pitch, skew, rake), D)

    scales = {"c": chord, **scales}
    if offsets is None:
        profiles = _named_profiles(table, r_R, scales, form, mean_line, notes)
    else:
        profiles, warnings = read_offsets(offsets, radial, D)
        notes += warnings
        if table.named("thickness"):
            _compare_thickness(table, r_R, columns.lengths_mm(table, "thickness", scales), profiles, notes)
    return BladeSource(
        radial,
        profiles,
        D,
        assumptions=tuple(note for note in notes if isinstance(note, Assumption)),
        warnings=tuple(note for note in notes if isinstance(note, str)),
    )


def _diameter_mm(table: Table, given: float | None, notes: _Notes) -> float:
    """A quantity that is there both as a length and as a fraction shows the table's own diameter."""
    for name in ("radius", "chord", "pitch"):
        lengths = [c for c in table.named(name) if not c.per and c.unit in LENGTH_MM]
        fractions = [c for c in table.named(name) if columns.per(c) in ("D", "R")]
        if lengths and fractions:
            length = table.quantity(lengths[0], LENGTH_MM).max()
            fraction = columns.length_mm(table, fractions[0], {"D": 1.0, "R": 0.5}).max()
            if min(length, fraction) > 0:
                own = float(length / fraction)
                return given if given and abs(own / given - 1) < _DIAMETER_TOLERANCE else own
    if given is not None:
        return given
    radius = table.named("radius")[0]
    if radius.per or radius.unit not in LENGTH_MM or table.numbers(radius).max() <= 0:
        raise InputError(f"{table.source}: the table does not state the diameter. Give propeller.diameter_m.")
    own = 2 * float(table.quantity(radius, LENGTH_MM).max())
    notes.append(Assumption("propeller.diameter_m", own / 1000, "the table's last radius is taken as the tip"))
    return own


def _rake_name(table: Table) -> str | None:
    names = [name for name in _RAKES if table.named(name)]
    if len(names) > 1:
        headings = " and ".join(f"'{table.named(name)[0].heading}'" for name in names)
        raise InputError(f"{table.source}: the columns {headings} each give the rake. Keep one.")
    return names[0] if names else None


def _is_angle(column: Column) -> bool:
    return not column.per and column.unit in ANGLE_DEG


def _by_angle_or_length(table: Table, name: str, run_mm: Floats, D: float) -> Floats:
    """Pitch or rake, either of which may be given as the angle at which it rises over `run_mm`."""
    readings = {}
    for column in sorted(table.named(name), key=lambda column: (_is_angle(column), not column.per)):
        if _is_angle(column):
            angle = table.quantity(column, ANGLE_DEG)
            message = f"the {name} angle is {{}} degrees. Check it, and the column's unit."
            rows.refuse(columns.places(table), np.abs(angle) >= 90, angle, message)
            readings[column] = run_mm * np.tan(np.radians(angle))
        else:
            readings[column] = columns.length_mm(table, column, {"D": D, "R": D / 2}, f"{name} [deg]")
    return columns.agreed(table, readings, _LENGTH_TOLERANCE * D)


def _skew_deg(table: Table, r_mm: Floats, chord: Floats, pitch: Floats, D: float, notes: _Notes) -> Floats:
    readings = {}
    scales: columns.Scales = {"D": D, "R": D / 2, "c": chord}
    for column in sorted(table.named("leading edge") + table.named("skew"), key=lambda c: not _is_angle(c)):
        if column.name == "leading edge":
            behind = chord / 2 - columns.length_mm(table, column, scales)
            readings[column] = rows.skew_from_length(r_mm, pitch, behind)
        elif _is_angle(column):
            readings[column] = table.quantity(column, ANGLE_DEG)
            if column.unit == "deg" and 0 < np.abs(readings[column]).max() < _LARGEST_SKEW_RAD:
                notes.append(
                    f"{table.source}: all of '{column.heading}' is under {_LARGEST_SKEW_RAD}. Is it in radians?"
                )
        else:
            behind = columns.length_mm(table, column, scales, "skew [deg]")
            if not readings:
                reason = f"'{column.heading}' is a length, from the generator line to the mid-chord point"
                notes.append(Assumption("blade.sections.skew", "along the pitch helix", reason))
            readings[column] = rows.skew_from_length(r_mm, pitch, behind)
    return columns.agreed(table, readings, _SKEW_TOLERANCE_DEG) if readings else _absent(table, "skew", notes)


def _absent(table: Table, name: str, notes: _Notes) -> Floats:
    """Zeros for a column that is left out."""
    _refuse_misspelt(table, name)
    notes.append(Assumption(f"blade.sections.{name}", 0.0, f"the table has no column for the {name}"))
    notes.append(f"{table.source}: there is no column for the {name}, so it is taken as zero.")
    return np.zeros(len(table))


def _refuse_misspelt(table: Table, name: str) -> None:
    """Raises if the missing column `name` seems to be there, under a heading that is not known."""
    for column in table.columns:
        if column.name is not None:
            continue
        heading = column.heading.casefold()
        is_near = difflib.SequenceMatcher(None, name, heading[: len(name)]).ratio() >= _NEAR_SPELLING
        if name in heading or is_near or (not heading and any(table.text(column))):
            shown = f"'{column.heading}'" if heading else f"number {column.index + 1}"
            raise InputError(
                f"{table.source}: there is no column for the {name}, and the column {shown} is not known. "
                f"If it is the {name}, head it '{name}' with its unit; if not, remove it."
            )


def _named_profiles(
    table: Table,
    r_R: Floats,
    scales: columns.Scales,
    form: str | None,
    mean_line: str | None,
    notes: _Notes,
) -> tuple[Profile, ...]:
    if form is None or not table.named("thickness"):
        raise InputError(
            f"{table.source}: the shape of the sections is not given. Give blade.offsets, or a column 't/c' "
            f"or 't/D' and blade.thickness_form ({', '.join(forms.THICKNESS_FORMS)})."
        )
    where = columns.places(table)
    chord = np.asarray(scales["c"])
    order = np.argsort(r_R)
    thickness = columns.lengths_mm(table, "thickness", scales)
    t_c = thickness / np.where(chord > 0, chord, np.inf)
    wrong = (thickness < 0) | ((thickness == 0) & (r_R < 1))
    rows.refuse(where, wrong, thickness, "the thickness is {} mm. Only the tip may have none.")
    advice = "Check it, and the column's unit: for percent, add '[%]' to the heading."
    rows.refuse(where, (t_c > 1) & (r_R <= INBOARD_R_R), t_c, f"the thickness is {{}} times the chord. {advice}")
    # A design program that holds the tip's thickness while its chord vanishes writes a huge t/c there.
    tip = order[-1]
    first = min(table.named("thickness"), key=lambda column: not column.per)
    is_tiny = chord[tip] < _VANISHING_CHORD * chord.max()
    if is_tiny and columns.per(first) == "c" and columns.length_mm(table, first, {"c": 1.0})[tip] > 1:
        thickness[tip] = thickness_at_tip(r_R[order[:-1]], thickness[order[:-1]])
        reason = "t/c says nothing at a tip without chord, so the thickness runs on from the last two radii"
        notes.append(Assumption("blade.sections.tip_thickness_mm", round(float(thickness[tip]), 3), reason))

    if table.named("camber"):
        camber = columns.lengths_mm(table, "camber", scales)
        f_c = camber / np.where(chord > 0, chord, np.inf)
        wrong = (np.abs(f_c) > LARGEST_F_C + t_c / 2) & (r_R <= INBOARD_R_R)
        rows.refuse(where, wrong, f_c, f"the camber is {{}} times the chord. {advice}")
        if camber.any() and mean_line is None:
            raise InputError(
                f"{table.source}: the table has camber, but no mean line is named. "
                f"Give blade.mean_line ({', '.join(forms.MEAN_LINES)})."
            )
        if camber.any() and mean_line == "flat":
            notes.append(f"{table.source}: the camber was not used, since the mean line is 'flat'.")
    else:
        if mean_line not in (None, "flat"):
            notes.append(f"{table.source}: blade.mean_line was not used, since the table has no camber ('f/c').")
        if form == "ogival":
            _refuse_misspelt(table, "camber")
            camber = thickness / 2
            mean_line = "parabolic"
            reason = "an ogival section without a column for the camber has its face on the pitch line"
            notes.append(Assumption("blade.sections.camber", "flat face", reason))
        else:
            camber = _absent(table, "camber", notes)
    return tuple(forms.named_profile(float(r_R[i]), thickness[i], camber[i], form, mean_line or "flat") for i in order)


def _compare_thickness(
    table: Table, r_R: Floats, thickness: Floats, profiles: tuple[Profile, ...], notes: _Notes
) -> None:
    """The offsets are used. The first row whose thickness disagrees with them gets a warning."""
    for profile in profiles:
        own = profile.thickness_mm.max()
        for row in np.flatnonzero((np.abs(r_R - profile.r_R) < 1e-4) & (r_R < 1)):
            if abs(own - thickness[row]) > _THICKNESS_TOLERANCE * own:
                notes.append(
                    f"{table.where(int(row))}: the thickness is {thickness[row]:.4g} mm, but the offsets at "
                    f"r/R {profile.r_R:g} give {own:.4g} mm. The offsets were used."
                )
                return
