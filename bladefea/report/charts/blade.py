"""The blade's charts, each from the result alone. A chart is None where the result has nothing for it.

Positions on a sheet are in inches from its lower left corner.
"""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bladefea.fatigue.miner import Spectrum
from bladefea.palette import FAIL, INK, MUTED, PALE, PRIMARY
from bladefea.report.charts.cad import cad_figure
from bladefea.report.charts.drawing import WIDTH, label, line_styles, log_axes, panels, sheet
from bladefea.report.charts.planform import ExpandedOutline, Planform
from bladefea.report.text import number
from bladefea.results.edges import Edge, EdgePatch, ScreenedPlace
from bladefea.results.geometry import Outline
from bladefea.results.result import Result
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_loads import blade_failure_load

# The room to the right of a chart for its legend, in inches.
_LEGEND_WIDTH = 2.15
# The height of one line of a legend, in inches.
_LEGEND_LINE = 0.165
_MOST_PATCH_COLUMNS = 5
# A bold letter is about this many inches wide for each point of its size.
_LETTER_WIDTH = 1 / 105
_EDGE_TITLES: dict[Edge, str] = {"leading": "Leading edge", "trailing": "Trailing edge", "tip": "Tip"}


def outline_chart(result: Result) -> Figure | None:
    if result.outline is None:
        return None
    return outline_figure(ExpandedOutline.of_result(result), result.outline)


def outline_figure(expanded: ExpandedOutline, outline: Outline) -> Figure:
    """The expanded outline, and beside it the sections that are marked on it."""
    figure, axes = sheet(3.0)
    middle = 1.45
    tallest = 2.5
    width, height = expanded.fitted(2.0, tallest)
    planform = Planform(expanded, "face", (middle, 0.35 + (tallest - height) / 2), width)
    axes.fill(*planform.border(), color=PALE)
    planform.draw_border(axes)
    axes.plot(*planform.at(expanded.r_R, 0.5), color=MUTED, lw=0.6, ls="-.")
    axes.text(middle, 0.1, "Expanded face, with the mid-chord line", ha="center", color=MUTED)
    for section in outline.sections:
        x, y = planform.at(section.r_R, [0.0, 1.0])
        axes.plot(x, y, color=PRIMARY, lw=0.8)
        # The label stands behind the trailing edge.
        way = -planform.toward_leading
        align = "left" if way > 0 else "right"
        axes.text(x[1] + 0.06 * way, y[1], f"{section.r_R:.2f}R", size=7, color=PRIMARY, ha=align, va="top")
    _draw_sections(axes, outline, left=3.1, width=3.7, height=2.6)
    return figure


def _draw_sections(axes: Axes, outline: Outline, left: float, width: float, height: float) -> None:
    sections = outline.sections
    room = height / len(sections)
    caption = 0.22
    deepest = max(max(section.back_mm) - min(section.face_mm) for section in sections)
    scale = min(width / max(section.chord_mm for section in sections), (room - caption) / deepest)
    stations = np.concatenate([outline.x_c, outline.x_c[::-1]])
    for i, section in enumerate(sections):
        foot = 0.35 + i * room - scale * min(section.face_mm)
        offsets = foot + scale * np.concatenate([section.back_mm, section.face_mm[::-1]])
        axes.fill(left + scale * section.chord_mm * stations, offsets, fc=PALE, ec=INK, lw=0.6)
        words = f"{section.r_R:.2f}R: chord {number(section.chord_mm)} mm, thickness {number(section.thickness_mm)} mm"
        axes.text(left, offsets.max() + 0.05, words, size=7.5)
    axes.text(left, 0.1, "Sections to one scale: leading edge left, back up", color=MUTED)


def radial_chart(result: Result) -> Figure | None:
    if result.outline is None:
        return None
    radial = result.outline.radial
    curves = {
        "Chord [mm]": radial.chord_mm,
        "Thickness [mm]": radial.thickness_mm,
        "Pitch [mm]": radial.pitch_mm,
        "Skew [°]": radial.skew_deg,
        "Generator-line rake [mm]": radial.rake_mm,
    }
    figure, every = panels(len(curves), 3, height=0.95)
    for axes, (title, values) in zip(every, curves.items(), strict=True):
        axes.plot(radial.r_R, values, color=PRIMARY)
        low = min(0, *values)
        high = max(0, *values)
        margin = 0.08 * (high - low) or 1
        axes.set(title=title, xlabel="r/R", xlim=(radial.r_R[0], 1))
        axes.set_ylim(low - margin if low < 0 else 0, high + margin)
        axes.locator_params(nbins=4)
    return figure


def patch_chart(result: Result) -> Figure | None:
    """Each load case that is one patch of even pressure."""
    cases = [(name, case, case.patch) for name, case in result.load_cases.items() if case.patch]
    if not cases or result.outline is None:
        return None
    columns = min(len(cases), _MOST_PATCH_COLUMNS)
    rows = math.ceil(len(cases) / columns)
    cell = WIDTH / columns
    outline = ExpandedOutline.of_result(result)
    width, height = outline.fitted(cell - 0.3, 1.5)
    caption = 0.55
    row_height = 0.3 + height + caption
    figure, axes = sheet(rows * row_height)
    for i, (name, case, patch) in enumerate(cases):
        row, column = divmod(i, columns)
        x = (column + 0.5) * cell
        foot = (rows - 1 - row) * row_height + caption
        planform = Planform(outline, patch.side, (x, foot), width)
        axes.fill(*planform.border(), color=PALE, lw=0)
        axes.fill(*planform.border(patch.r_R, patch.x_c), color=PRIMARY, lw=0)
        planform.draw_border(axes)
        title = f"{label(name)}, {patch.side}"
        size = min(8, cell / (_LETTER_WIDTH * len(title)))
        axes.text(x, foot + height + 0.1, title, ha="center", weight="bold", size=size)
        words = f"{number(case.design_force_kN)} kN\n{number(case.pressure_MPa)} MPa\n{number(case.area_m2)} m²"
        axes.text(x, foot - 0.07, words, ha="center", va="top", size=7.5)
    return figure


def sn_chart(result: Result) -> Figure | None:
    if not (fatigue := result.fatigue):
        return None
    peak = fatigue.amplitude_MPa
    strength = fatigue.sigma_fl_MPa
    m1, m2 = fatigue.slopes
    figure, (axes,) = panels(right=_LEGEND_WIDTH)
    cycles = np.array([1, rule.REFERENCE_CYCLES, max(1e10, 10 * fatigue.cycles)])
    curve = rule.blade_curve(strength, m1 if m1 == m2 else None).amplitude_MPa(cycles)
    # The spectrum falls to zero at its last cycle, which a logarithmic axis cannot show.
    times = fatigue.cycles ** np.linspace(0, 0.999, 200)
    spectrum = peak * Spectrum(fatigue.cycles, fatigue.weibull_shape).share_exceeded(times)
    slopes = f"m = {m1:g}" if m1 == m2 else f"m = {m1:g} and {m2:g}"
    low = min(fatigue.sigma_fat_MPa, strength) / 3
    axes.plot(cycles, curve, color=INK, label=f"S-N curve, {slopes}")
    axes.plot(cycles, curve / rule.FATIGUE_SAFETY, "--", color=FAIL, label=f"Design curve: over {rule.FATIGUE_SAFETY}")
    axes.fill_between(times, spectrum, low, color=PRIMARY, alpha=0.1, lw=0)
    axes.plot(times, spectrum, color=PRIMARY, lw=2, label=f"Ice loads, peak {number(peak)} MPa")
    for value, marker, name in ((strength, "s", "Strength"), (fatigue.sigma_fat_MPa, "o", "Equivalent stress")):
        axes.plot(rule.REFERENCE_CYCLES, value, marker, color=INK, label=f"{name} {number(value)} MPa")
    axes.set(xlim=(1, cycles[-1]), ylim=(low, 3 * max(peak, 3 * strength)))
    log_axes(axes)
    axes.set(xlabel="Cycles at or above the amplitude; cycles to failure", ylabel="Stress amplitude [MPa]")
    _legend_at_right(axes)
    return figure


def cad_chart(result: Result) -> Figure | None:
    if result.outline is None or result.outline.cad is None:
        return None
    return cad_figure(result.outline.cad, ExpandedOutline.of_result(result))


def failure_chart(result: Result) -> Figure | None:
    """F_ex of each section in which the rule seeks the weakest."""
    if result.outline is None or result.loads is None or result.loads.F_ex_kN is None:
        return None
    if result.blade.root_r_R >= rule.ROOT_AREA_R_R:
        return None
    F_ex = result.loads.F_ex_kN
    root = result.outline.root
    loads = result.loads
    r_R = np.array(root.r_R)
    D = result.blade.diameter_m
    strength = rule.sigma_ref1(result.material.yield_MPa, result.material.tensile_MPa)
    chord_m = np.array(root.chord_mm) / 1000
    thickness_m = np.array(root.thickness_mm) / 1000
    weakest_r_R = result.load_trace["F_ex_kN"].inputs["r_R"]
    figure, (axes,) = panels(height=1.7, right=_LEGEND_WIDTH)
    forces = blade_failure_load(chord_m, thickness_m, r_R * D / 2, D, strength)
    axes.plot(r_R, forces, color=PRIMARY, label=result.load_trace["F_ex_kN"].clause)
    axes.plot(weakest_r_R, F_ex, "D", color=INK, label=f"Weakest: {number(F_ex)} kN")
    for load, name, dash in ((loads.F_ex_fe_kN, "Linear FE", "--"), (loads.F_ex_plastic_kN, "Plastic FE", ":")):
        if load is not None:
            axes.axhline(load, color=MUTED, ls=dash, label=f"{name}: {number(load)} kN")
    axes.set(xlabel="r/R of the section", ylabel="Blade failure load [kN]", ylim=(0, 1.1 * axes.get_ylim()[1]))
    _legend_at_right(axes)
    return figure


def plastic_chart(result: Result) -> Figure | None:
    if not (curve := result.plastic_failure):
        return None
    figure, (axes,) = panels(height=1.9, right=_LEGEND_WIDTH)
    axes.plot(curve.tip_deflection_mm, curve.force_kN, ".-", color=PRIMARY, label="Elastic-plastic FE")
    axes.axvline(curve.limit_mm, color=MUTED, ls=":", label="10% of D")
    axes.axhline(curve.F_ex_kN, color=INK, ls="--", label=f"Failure load {number(curve.F_ex_kN)} kN")
    axes.set(xlabel="Tip deflection [mm]", ylabel="Force at 0.8R [kN]", xlim=(0, None), ylim=(0, None))
    _legend_at_right(axes)
    return figure


def edge_chart(result: Result) -> Figure | None:
    """For each edge and place, the stress against the loaded area."""
    if not result.edges or result.edge_summary is None:
        return None
    limit = result.edge_summary.limit_MPa
    stresses = [patch.max_von_mises_MPa for patch in result.edges]
    areas = [patch.area_mm2 for patch in result.edges]
    curves = _edge_curves(result.edges)
    legend_lines = max(map(len, curves.values()))
    figure, every = panels(len(curves), 3, height=1.9, below=_LEGEND_LINE * (legend_lines + 1))
    for axes, (edge, places) in zip(every, curves.items(), strict=True):
        for (place, curve), style in zip(places.items(), line_styles(), strict=False):
            axes.plot(list(curve), list(curve.values()), marker=".", label=place, **style)
        axes.axhline(limit, color=FAIL, lw=2)
        axes.text(0.03, 1.1 * limit, f"limit {number(limit)}", color=FAIL, transform=axes.get_yaxis_transform())
        axes.set(xlim=(min(1, min(areas) / 2), max(10, 2 * max(areas))))
        axes.set(ylim=(min(*stresses, limit) / 1.3, 1.8 * max(*stresses, limit)))
        log_axes(axes)
        axes.set(title=_EDGE_TITLES[edge], xlabel="Loaded area [mm²]")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22), fontsize=7.5, labelspacing=0.3)
    every[0].set_ylabel("von Mises stress [MPa]")
    return figure


def edge_search_chart(result: Result) -> Figure | None:
    """For each edge, the stress that the search found along it, and the worst place."""
    summary = result.edge_summary
    if summary is None or not summary.screened:
        return None
    figure, every = panels(len(summary.by_edge), 3, height=1.5)
    for axes, (edge, worst) in zip(every, summary.by_edge.items(), strict=True):
        places: list[ScreenedPlace | EdgePatch] = [*(p for p in summary.screened if p.edge == edge), worst]
        along = [place.x_c if edge == "tip" else place.r_R for place in places]
        stress = [place.max_von_mises_MPa for place in places]
        axes.plot(along[:-1], stress[:-1], marker=".", linestyle="none", color=PRIMARY)
        axes.plot(along[-1], stress[-1], marker="o", color=INK, fillstyle="none", markersize=9)
        axes.set(title=_EDGE_TITLES[edge], xlabel="x/c" if edge == "tip" else "r/R", ylim=(0, 1.15 * max(stress)))
    every[0].set_ylabel("von Mises stress [MPa]")
    return figure


def _edge_curves(patches: tuple[EdgePatch, ...]) -> dict[Edge, dict[str, dict[float, float]]]:
    """The highest stress by edge, then by place in words, then by area."""
    curves: dict[Edge, dict[str, dict[float, float]]] = {}
    for patch in patches:
        place = f"x/c {patch.x_c:.3g}" if patch.edge == "tip" else f"{patch.r_R:.4g}R"
        curve = curves.setdefault(patch.edge, {}).setdefault(place, {})
        curve[patch.area_mm2] = max(curve.get(patch.area_mm2, 0), patch.max_von_mises_MPa)
    return curves


def convergence_chart(result: Result) -> Figure | None:
    if not (convergence := result.convergence) or not convergence.values:
        return None
    figure, (axes,) = panels(height=max(1.9, _LEGEND_LINE * len(convergence.values)), right=2.75)
    for (name, trend), style in zip(convergence.values.items(), line_styles(), strict=False):
        changes = 100 * (np.array(trend.values) / trend.values[-1] - 1)
        axes.plot(changes, marker="x" if trend.singular else ".", label=label(name), **style)
    axes.set_xticks(range(len(convergence.meshes)), [f"{mesh.elements:,}" for mesh in convergence.meshes])
    axes.set(xlabel="Elements", ylabel="From the finest mesh [%]")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1.03), fontsize=7.5, labelspacing=0.4)
    return figure


def _legend_at_right(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=2, fontsize=7.5)


CHARTS = {
    "cad": cad_chart,
    "outline": outline_chart,
    "radial": radial_chart,
    "patches": patch_chart,
    "sn": sn_chart,
    "failure": failure_chart,
    "plastic": plastic_chart,
    "edges": edge_chart,
    "edge-search": edge_search_chart,
    "convergence": convergence_chart,
}
