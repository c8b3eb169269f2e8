"""How a blade shows itself in a notebook."""

from typing import TYPE_CHECKING

from bladefea.geometry.properties import expanded_area_ratio, skew_extent_deg
from bladefea.notebook import html_table

if TYPE_CHECKING:
    from bladefea.geometry.blade import Blade


def blade_html(blade: "Blade") -> str:
    """The main dimensions, with the warnings in view. The longer tables are folded."""
    dimensions = [
        ("Diameter", f"{blade.diameter_mm:.5g} mm"),
        ("Hub diameter", f"{blade.hub_diameter_mm:.5g} mm ({blade.hub_r_R:.3f} D)"),
        ("Blades", f"{blade.blades}, {blade.hand}-handed"),
        ("P/D at 0.7R", f"{blade.pitch_mm(0.7) / blade.diameter_mm:.3f}"),
        ("Expanded area ratio", f"{expanded_area_ratio(blade):.3f}"),
        ("Skew extent", f"{skew_extent_deg(blade):.1f} deg"),
        ("Root fillet", f"{blade.root_fillet_mm:.4g} mm"),
        ("Least edge thickness", f"{blade.edge_thickness_mm:.3g} mm"),
    ]
    html = html_table("Blade", dimensions)
    if blade.warnings:
        html += html_table("Warnings", [[warning] for warning in blade.warnings])
    folded = _sections_html(blade)
    if blade.assumptions:
        rows = [(entry.key, entry.value, entry.reason) for entry in blade.assumptions]
        folded += html_table("Assumptions", rows, ("Key", "Value", "Reason"))
    return f"{html}<details><summary>Sections and assumptions</summary>{folded}</details>"


def _sections_html(blade: "Blade") -> str:
    radial = blade.radial
    columns = {
        "r/R": radial.r_R,
        "Chord [mm]": radial.chord_mm.round(1),
        "Pitch [mm]": radial.pitch_mm.round(1),
        "Skew [deg]": radial.skew_deg.round(2),
        "Generator rake [mm]": radial.rake_mm.round(1),
        "Thickness with fillet [mm]": blade.max_thickness_mm(radial.r_R).round(1),
    }
    return html_table("Sections", zip(*columns.values(), strict=True), list(columns))
