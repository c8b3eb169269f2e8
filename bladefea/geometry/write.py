"""A blade as its two tables."""

from pathlib import Path

from bladefea.arguments import as_path, require_type
from bladefea.files import write_files
from bladefea.geometry.blade import Blade
from bladefea.tables.write import csv_content


def write_tables(blade: Blade, folder: Path | str) -> tuple[Path, Path]:
    """Write a blade as sections.csv and offsets.csv, with generator-line rake.

    The fillet and the least edge thickness are not built in. To read the same blade back, give them again,
    with the diameter, the hub diameter, the blade count and the hand.

    Args:
        blade: The blade. The sections are written as shares of its diameter, and the offsets in mm.
        folder: The folder, which is made if it is missing. Files of these two names in it are replaced.

    Returns:
        The paths of the section table and of the offset table.

    Example:
        >>> import bladefea
        >>> blade = bladefea.series_blade("B", diameter_m=4, blades=4, ear=0.7, pitch_ratio=1.0)
        >>> sections, offsets = bladefea.write_tables(blade, "tables")
        >>> sections.read_text(encoding="utf-8-sig").splitlines()[0]
        'r/R,c/D,P/D,skew_deg,rake/D'
    """
    require_type("blade", blade, Blade, "Get one from read_blade, make_blade or series_blade.")
    folder = as_path("folder", folder)
    sections, offsets = write_files(table_contents(blade), folder)
    return sections, offsets


def table_contents(blade: Blade) -> dict[str, bytes]:
    """The content of each of the two tables, by its file's name."""
    radial = blade.radial
    D = blade.diameter_mm
    columns = (radial.r_R, radial.chord_mm / D, radial.pitch_mm / D, radial.skew_deg, radial.rake_mm / D)
    by_radius = csv_content(("r/R", "c/D", "P/D", "skew_deg", "rake/D"), zip(*columns, strict=True))
    points = (
        (profile.r_R, *point)
        for profile in blade.profiles
        for point in zip(profile.x_c, profile.back_mm.round(9), profile.face_mm.round(9), strict=True)
    )
    by_point = csv_content(("r/R", "x/c", "back_mm", "face_mm"), points)
    return {"sections.csv": by_radius, "offsets.csv": by_point}
