"""The blade's charts, each from results.json alone. A chart is None where the result has nothing for it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bladefea.fatigue.miner import Spectrum
from bladefea.report.charts.drawing import (
    BLUE,
    GREY,
    INK,
    PALE,
    RED,
    WIDTH,
    label,
    line_styles,
    log_axes,
    panels,
    sheet,
)
from bladefea.report.charts.planform import Planform, fitted
from bladefea.report.text import number
from bladefea.rules import blade_strength as rule
from bladefea.rules.ice_loads import blade_failure_load

Data = Mapping[str, Any]


def outline_chart(data: Data) -> Figure | None:
    """The expanded outline, and beside it the sections that are marked on it."""
    if not (outline := data.get("outline")):
        return None
    figure, axes = sheet(3.0)
    width, height = fitted(data, 2.0, 2.5)
    planform = Planform(data, "face", (1.45, 0.35 + (2.5 - height) / 2), width)
    axes.fill(*planform.border(), color=PALE)
    planform.draw_border(axes)
    radii = np.array(outline["radial"]["r_R"])
    axes.plot(*planform.at(radii, 0.5), color=GREY, lw=0.6, ls="-.")
    axes.text(1.45, 0.1, "Expanded face, with the mid-chord line", ha="center", color=GREY)
    sections, x_c = outline["sections"], np.array(outline["x_c"])
    room = 2.6 / len(sections)
    deepest = max(max(section["back_mm"]) - min(section["face_mm"]) for section in sections)
    scale = min(3.7 / max(section["chord_mm"] for section in sections), (room - 0.22) / deepest)
    for i, section in enumerate(sections):
        r_R, foot = section["r_R"], 0.35 + i * room - scale * min(section["face_mm"])
        x, y = planform.at(r_R, [0.0, 1.0])
        axes.plot(x, y, color=BLUE, lw=0.8)
        way = np.sign(x[1] - x[0])  # the label stands behind the trailing edge
        words = f"{r_R:.2f}R"
        axes.text(x[1] + 0.06 * way, y[1], words, size=7, color=BLUE, ha="left" if way > 0 else "right", va="top")
        along = 3.1 + scale * section["chord_mm"] * np.concatenate([x_c, x_c[::-1]])
        offsets = foot + scale * np.concatenate([section["back_mm"], section["face_mm"][::-1]])
        axes.fill(along, offsets, fc=PALE, ec=INK, lw=0.6)
        words = f"{r_R:.2f}R: chord {number(section['chord_mm'])} mm, thickness {number(section['thickness_mm'])} mm"
        axes.text(3.1, offsets.max() + 0.05, words, size=7.5)
    axes.text(3.1, 0.1, "Sections to one scale: leading edge left, back up", color=GREY)
    return figure


def radial_chart(data: Data) -> Figure | None:
    if not (outline := data.get("outline")):
        return None
    names = {
        "chord_mm": "Chord [mm]",
        "thickness_mm": "Thickness [mm]",
        "pitch_mm": "Pitch [mm]",
        "skew_deg": "Skew [°]",
        "rake_mm": "Generator-line rake [mm]",
    }
    radial = outline["radial"]
    figure, every = panels(len(names), 3, height=0.95)
    for axes, (key, name) in zip(every, names.items(), strict=True):
        axes.plot(radial["r_R"], radial[key], color=BLUE)
        low, high = min(0, *radial[key]), max(0, *radial[key])
        margin = 0.08 * (high - low) or 1
        axes.set(title=name, xlabel="r/R", xlim=(radial["r_R"][0], 1), ylim=(low - margin * (low < 0), high + margin))
        axes.locator_params(nbins=4)
    return figure


def patch_chart(data: Data) -> Figure | None:
    """Each load case that is one patch of even pressure."""
    cases = {name: case for name, case in data.get("load_cases", {}).items() if case.get("patch")}
    if not cases or "outline" not in data:
        return None
    columns = min(len(cases), 5)
    cell, rows = WIDTH / columns, math.ceil(len(cases) / columns)
    width, height = fitted(data, cell - 0.3, 1.5)
    figure, axes = sheet(rows * (height + 0.85))
    for i, (name, case) in enumerate(cases.items()):
        patch, x, foot = case["patch"], (i % columns + 0.5) * cell, (rows - 1 - i // columns) * (height + 0.85) + 0.55
        planform = Planform(data, patch["side"], (x, foot), width)
        axes.fill(*planform.border(), color=PALE, lw=0)
        axes.fill(*planform.border(patch["r_R"], patch["x_c"]), color=BLUE, lw=0)
        planform.draw_border(axes)
        title = f"{label(name)}, {patch['side']}"
        axes.text(x, foot + height + 0.1, title, ha="center", weight="bold", size=min(8, 105 * cell / len(title)))
        words = f"{number(case['design_force_kN'])} kN\n{number(case['pressure_MPa'])} MPa"
        axes.text(x, foot - 0.07, f"{words}\n{number(case['area_m2'])} m²", ha="center", va="top", size=7.5)
    return figure


def sn_chart(data: Data) -> Figure | None:
    if not (fatigue := data.get("fatigue")):
        return None
    peak, strength, N_ice, (m1, m2) = (fatigue[key] for key in ("amplitude_MPa", "sigma_fl_MPa", "cycles", "slopes"))
    figure, (axes,) = panels(right=2.15)
    cycles = np.array([1, rule.REFERENCE_CYCLES, max(1e10, 10 * N_ice)])
    curve = rule.blade_curve(strength, m1 if m1 == m2 else None).amplitude_MPa(cycles)
    times = N_ice ** np.linspace(0, 0.999, 200)
    spectrum = peak * Spectrum(N_ice, fatigue["weibull_shape"]).share_exceeded(times)
    slopes = f"m = {m1:g}" if m1 == m2 else f"m = {m1:g} and {m2:g}"
    axes.plot(cycles, curve, color=INK, label=f"S-N curve, {slopes}")
    axes.plot(cycles, curve / rule.FATIGUE_SAFETY, "--", color=RED, label=f"Design curve: over {rule.FATIGUE_SAFETY}")
    axes.fill_between(times, spectrum, 1e-12, color=BLUE, alpha=0.1, lw=0)
    axes.plot(times, spectrum, color=BLUE, lw=2, label=f"Ice loads, peak {number(peak)} MPa")
    for value, marker, name in ((strength, "s", "Strength"), (fatigue["sigma_fat_MPa"], "o", "Equivalent stress")):
        axes.plot(rule.REFERENCE_CYCLES, value, marker, color=INK, label=f"{name} {number(value)} MPa")
    low = min(fatigue["sigma_fat_MPa"], strength) / 3
    axes.set(xlim=(1, cycles[-1]), ylim=(low, 3 * max(peak, 3 * strength)))
    log_axes(axes)
    axes.set(xlabel="Cycles at or above the amplitude; cycles to failure", ylabel="Stress amplitude [MPa]")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=2, fontsize=7.5)
    return figure


def failure_chart(data: Data) -> Figure | None:
    """F_ex of each section in which the rule seeks the weakest."""
    if "outline" not in data or "F_ex_kN" not in data.get("loads", {}):
        return None
    root, loads, inputs = data["outline"]["root"], data["loads"], data["load_trace"]["F_ex_kN"]["inputs"]
    r_R, chord, thickness = (np.array(root[key]) for key in ("r_R", "chord_mm", "thickness_mm"))
    D = inputs["D_m"]
    forces = blade_failure_load(chord / 1000, thickness / 1000, r_R * D / 2, D, inputs["sigma_ref1_MPa"])
    figure, (axes,) = panels(height=1.7, right=2.15)
    axes.plot(r_R, forces, color=BLUE, label="UR I3 Eq. 19")
    axes.plot(inputs["r_R"], loads["F_ex_kN"], "D", color=INK, label=f"Weakest: {number(loads['F_ex_kN'])} kN")
    for key, name, dash in (("F_ex_fe_kN", "Linear FE", "--"), ("F_ex_plastic_kN", "Plastic FE", ":")):
        if key in loads:
            axes.axhline(loads[key], color=GREY, ls=dash, label=f"{name}: {number(loads[key])} kN")
    axes.set(xlabel="r/R of the section", ylabel="Blade failure load [kN]", ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=2, fontsize=7.5)
    return figure


def plastic_chart(data: Data) -> Figure | None:
    if not (curve := data.get("plastic_failure")):
        return None
    figure, (axes,) = panels(height=1.9, right=2.15)
    axes.plot(curve["tip_deflection_mm"], curve["force_kN"], ".-", color=BLUE, label="Elastic-plastic FE")
    axes.axvline(curve["limit_mm"], color=GREY, ls=":", label="10% of D")
    axes.axhline(curve["F_ex_kN"], color=INK, ls="--", label=f"Failure load {number(curve['F_ex_kN'])} kN")
    axes.set(xlabel="Tip deflection [mm]", ylabel="Force at 0.8R [kN]", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=2, fontsize=7.5)
    return figure


def edge_chart(data: Data) -> Figure | None:
    """For each edge and place, the worse of the two sides at each area."""
    if not data.get("edges"):
        return None
    curves: dict[str, dict[str, dict[float, float]]] = {}
    for entry in data["edges"]:
        place = f"x/c {entry['x_c']:g}" if entry["edge"] == "tip" else f"{entry['r_R']:g}R"
        curve = curves.setdefault(entry["edge"], {}).setdefault(place, {})
        curve[entry["area_mm2"]] = max(curve.get(entry["area_mm2"], 0), entry["max_von_mises_MPa"])
    limit, stresses = data["edge_summary"]["limit_MPa"], [entry["max_von_mises_MPa"] for entry in data["edges"]]
    areas = [entry["area_mm2"] for entry in data["edges"]]
    legend = 0.15 * max(map(len, curves.values())) + 0.2
    figure, every = panels(len(curves), 3, height=1.9, below=legend)
    for axes, (edge, places) in zip(every, curves.items(), strict=True):
        for (place, curve), style in zip(places.items(), line_styles(), strict=False):
            axes.plot(list(curve), list(curve.values()), marker=".", label=place, **style)
        axes.axhline(limit, color=RED, lw=2)
        axes.text(0.03, 1.1 * limit, f"limit {number(limit)}", color=RED, transform=axes.get_yaxis_transform())
        axes.set(xlim=(min(1, min(areas) / 2), max(10, 2 * max(areas))))
        axes.set(ylim=(min(*stresses, limit) / 1.3, 1.8 * max(*stresses, limit)))
        log_axes(axes)
        axes.set(title="Tip" if edge == "tip" else f"{edge.capitalize()} edge", xlabel="Loaded area [mm²]")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22), fontsize=7.5, labelspacing=0.3)
    every[0].set_ylabel("von Mises stress [MPa]")
    return figure


def convergence_chart(data: Data) -> Figure | None:
    if not (convergence := data.get("convergence")) or not convergence["values"]:
        return None
    trends = convergence["values"]
    figure, (axes,) = panels(height=max(1.9, 0.165 * len(trends)), right=2.75)
    for (name, trend), style in zip(trends.items(), line_styles(), strict=False):
        changes = 100 * (np.array(trend["values"]) / trend["values"][-1] - 1)
        axes.plot(changes, marker="x" if trend["singular"] else ".", label=label(name), **style)
    axes.set_xticks(range(len(convergence["meshes"])), [f"{mesh['elements']:,}" for mesh in convergence["meshes"]])
    axes.set(xlabel="Elements", ylabel="From the finest mesh [%]")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1.03), fontsize=7.5, labelspacing=0.4)
    return figure


CHARTS = {
    "outline": outline_chart,
    "radial": radial_chart,
    "patches": patch_chart,
    "sn": sn_chart,
    "failure": failure_chart,
    "plastic": plastic_chart,
    "edges": edge_chart,
    "convergence": convergence_chart,
}
