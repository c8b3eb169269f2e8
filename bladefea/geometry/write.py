"""A blade as its two tables."""

from pathlib import Path

from bladefea.files import write_files
from bladefea.geometry.blade import Blade
from bladefea.tables.write import csv_content


def write_tables(blade: Blade, folder: Path | str) -> tuple[Path, Path]:
    """Writes sections.csv and offsets.csv, with generator-line rake, and returns their paths.

    The fillet and the least edge thickness are not built in. To read the same blade back, give them again,
    with the diameter, the hub diameter, the blade count and the hand.
    """
    sections, offsets = Path(folder) / "sections.csv", Path(folder) / "offsets.csv"
    radial, D = blade.radial, blade.diameter_mm
    columns = (radial.r_R, radial.chord_mm / D, radial.pitch_mm / D, radial.skew_deg, radial.rake_mm / D)
    by_radius = csv_content(("r/R", "c/D", "P/D", "skew_deg", "rake/D"), zip(*columns, strict=True))
    points = (
        (profile.r_R, *point)
        for profile in blade.profiles
        for point in zip(profile.x_c, profile.back_mm.round(9), profile.face_mm.round(9), strict=True)
    )
    by_point = csv_content(("r/R", "x/c", "back_mm", "face_mm"), points)
    write_files({sections.name: by_radius, offsets.name: by_point}, Path(folder))
    return sections, offsets
