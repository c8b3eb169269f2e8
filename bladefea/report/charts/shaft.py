"""The shaft line's charts, from `shaftline` in results.json. A long series is cut into figures that fit a page."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bladefea.report.charts.drawing import BLUE, GREY, INK, PALE, RED, label, line_styles, log_axes, panels
from bladefea.report.text import number

Line = Mapping[str, Any]
_SHAPES_SHOWN = 4


def campbell_charts(line: Line) -> Iterator[Figure]:
    if not (campbell := line.get("campbell")):
        return
    rpm = np.array(campbell["rpm"])
    figure, (axes,) = panels(height=2.6, right=2.15)
    top = max(1.1 * max(campbell["orders"].values()) * rpm[-1] / 60, 1.15 * max(campbell["frequencies_Hz"][0]))
    axes.axvspan(*campbell["band_rpm"], color=PALE, zorder=0, label="Band of the 20% test")
    strip: dict[str, Any] = {"color": INK, "lw": 4, "solid_capstyle": "butt", "transform": axes.get_xaxis_transform()}
    axes.plot(campbell["range_rpm"], [0.012] * 2, marker="|", ms=9, label="Running speeds", **strip)
    written = -top
    for mode, curve in enumerate(campbell["frequencies_Hz"], 1):
        if min(curve) < top:
            axes.plot(rpm, curve, color=GREY, lw=0.9, label="Natural frequencies" if mode == 1 else None)
            if written + 0.05 * top < curve[0] < 0.95 * top:
                axes.text(0.01, curve[0] + 0.01 * top, f"mode {mode}", size=7, transform=axes.get_yaxis_transform())
                written = curve[0]
    for (name, order), style in zip(campbell["orders"].items(), line_styles(), strict=False):
        axes.plot([0, rpm[-1]], [0, order * rpm[-1] / 60], label=f"{name.capitalize()} order, {order:g}", **style)
    if crossings := [(entry["rpm"], entry["frequency_Hz"]) for entry in campbell["resonances"]]:
        axes.plot(*np.transpose(crossings), "o", mfc="white", mec=RED, mew=1.2, ms=5, label="Resonance")
    axes.set(xlabel="Propeller speed [rpm]", ylabel="Frequency [Hz]", xlim=(0, rpm[-1]), ylim=(0, top))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=7.5)
    yield figure


def shape_charts(line: Line) -> Iterator[Figure]:
    """Joined as the springs join the masses, so that a branch shows as one."""
    modes = line.get("modes", [])
    for start in range(0, len(modes), _SHAPES_SHOWN):
        names = [label(name) for name in line["model"]["nodes"]]
        margin, height = 0.25 + 0.07 * max(map(len, names)), 0.75 + 0.15 * len(names)
        figure = Figure(figsize=(7, height))
        box = {"left": margin / 7, "right": 0.98, "bottom": 0.45 / height, "top": 1 - 0.27 / height}
        grid = figure.add_gridspec(1, _SHAPES_SHOWN, wspace=0.15, **box)
        for i, mode in enumerate(modes[start : start + _SHAPES_SHOWN]):
            axes, shape = figure.add_subplot(grid[i]), np.array(mode["shape"])
            ends = np.array(list(line["model"]["springs"].values())).T
            axes.plot(shape[ends], ends, ".-", color=BLUE)
            axes.axvline(0, color=GREY, lw=0.6)
            axes.hlines(range(len(names)), -1.15, 1.15, color=PALE, lw=0.6, zorder=0)
            axes.set(xlim=(-1.15, 1.15), ylim=(len(names) - 0.5, -0.5), xticks=[-1, 0, 1], xlabel="Amplitude")
            axes.set_title(f"{start + i + 1}: {number(mode['frequency_Hz'])} Hz")
            axes.set_yticks(*(([], []) if i else (range(len(names)), names)), size=7.5, color=INK)
        yield figure


def response_charts(line: Line) -> Iterator[Figure]:
    response = line.get("frequency_domain", {})
    for springs in _pages(response.get("Q_peak_kNm", {}), 6):
        figure, every = panels(len(springs), 2, height=1.45, below=0.25)
        for axes, (name, cases) in zip(every, springs, strict=True):
            for (case, torque), style in zip(cases.items(), line_styles(), strict=False):
                axes.plot(response["rpm"], torque, label=case.capitalize(), **style)
            axes.set(title=label(name), xlabel="Propeller speed [rpm]", ylabel="Peak torque [kNm]")
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
            axes.locator_params(nbins=5)
        figure.legend(handles=every[0].lines, loc="lower center", ncols=4)
        yield figure


def history_charts(line: Line) -> Iterator[Figure]:
    domain = line.get("time_domain", {})
    for springs in _pages(domain.get("histories", {}), 3):
        figure, every = panels(2 * len(springs), 2, height=1.45, below=0.25)
        for torque, speed, (name, history) in zip(every[::2], every[1::2], springs, strict=True):
            run, time = domain["runs"][history["run"]], history["time_s"]
            torque.plot(time, history["ice_torque_kNm"], color="#b4bbc5", lw=0.6, label="Ice torque at the propeller")
            torque.plot(time, history["torque_kNm"], color=BLUE, lw=1, label="Torque in the spring")
            torque.set(title=label(name), ylabel="Torque [kNm]")
            speed.plot(time, history["propeller_rpm"], color=INK, lw=0.7, label="Propeller")
            speed.plot(time, history["engine_rpm"], "--", color="#c25a00", label="Engine, reduced")
            stalled = ", stalled" if run["stalled"] else ""
            speed.set(title=f"Case {run['case']} from {number(run['rpm'])} rpm{stalled}", ylabel="Speed [rpm]")
            for axes in (torque, speed):
                axes.set(xlabel="Time [s]", xlim=(time[0], time[-1]))
                axes.locator_params(nbins=5)
        figure.legend(handles=[*every[0].lines, *every[1].lines], loc="lower center", ncols=4, handlelength=2)
        yield figure


def fatigue_charts(line: Line) -> Iterator[Figure]:
    for sections in _pages(line.get("fatigue", {}), 6):
        figure, every = panels(len(sections), 2, height=1.5, below=0.25)
        for axes, (name, section) in zip(every, sections, strict=True):
            curve, spectrum = section["sn_curve"], section["spectrum"]
            axes.plot(curve["cycles"], curve["amplitude_MPa"], "--", color=RED, label="Design S-N curve")
            floor = min(min(curve["amplitude_MPa"]), section["amplitude_MPa"] or np.inf) / 8
            amplitudes = np.maximum(spectrum["amplitude_MPa"], floor / 10)
            axes.plot(spectrum["cycles"], amplitudes, color=BLUE, lw=2, label="Ice load spectrum")
            top = 1.5 * max(*curve["amplitude_MPa"], section["amplitude_MPa"])
            axes.set(xlim=(1, max(*curve["cycles"], *spectrum["cycles"])), ylim=(floor, top))
            log_axes(axes)
            axes.set(title=label(name), xlabel="Cycles", ylabel="Shear amplitude [MPa]")
        figure.legend(handles=every[0].lines, loc="lower center", ncols=2)
        yield figure


def gear_charts(line: Line) -> Iterator[Figure]:
    for gears in _pages(line.get("gears", {}), 6):
        figure, every = panels(len(gears), 2, height=1.5)
        for axes, (name, gear) in zip(every, gears, strict=True):
            cycles = np.log10(np.maximum(np.cumsum(gear["cycles"]), 1))
            axes.stairs(gear["torque_kNm"], [0, *cycles], color=BLUE, lw=1.3, baseline=None)
            axes.set(title=label(name), xlabel="Accumulated cycles, as a power of ten", ylabel="Torque [kNm]")
            axes.set(xlim=(0, None), ylim=(0, 1.1 * max(gear["torque_kNm"])))
        yield figure


def _pages(entries: Mapping[str, Any], size: int) -> list[list[tuple[str, Any]]]:
    items = list(entries.items())
    return [items[start : start + size] for start in range(0, len(items), size)]


CHARTS = {
    "campbell": campbell_charts,
    "shapes": shape_charts,
    "response": response_charts,
    "histories": history_charts,
    "shaft_fatigue": fatigue_charts,
    "gears": gear_charts,
}
