"""The shaft line's charts. A long series is cut into figures that fit a page."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

import numpy as np
from matplotlib.figure import Figure

from bladefea.palette import FAIL, FAINT, INK, MUTED, PALE, PAPER, PRIMARY, SECONDARY
from bladefea.report.charts.drawing import WIDTH, label, line_styles, log_axes, panels
from bladefea.report.charts.mass_elastic import line_charts
from bladefea.report.text import number
from bladefea.results.shaft import ShaftlineResult
from bladefea.rules.shaft_loads import CASES

Entry = TypeVar("Entry")
_SHAPES_IN_A_ROW = 4
_PANELS_ON_A_PAGE = 6
_SHAPE_RANGE = (-1.15, 1.15)  # a mode's amplitudes lie between -1 and 1


def campbell_charts(line: ShaftlineResult) -> Iterator[Figure]:
    campbell = line.campbell
    if campbell is None:
        return
    top_rpm = campbell.rpm[-1]
    # The chart reaches a little above the highest order, and always shows the first mode.
    top_Hz = max(1.1 * max(campbell.orders.values()) * top_rpm / 60, 1.15 * max(campbell.frequencies_Hz[0]))
    figure, (axes,) = panels(height=2.6, right=2.15)
    axes.axvspan(*campbell.band_rpm, color=PALE, zorder=0, label="Range of the test")
    axes.plot(
        campbell.range_rpm,
        [0.012, 0.012],
        transform=axes.get_xaxis_transform(),
        color=INK,
        lw=4,
        solid_capstyle="butt",
        marker="|",
        ms=9,
        label="Running speeds",
    )
    text_height = 0.05 * top_Hz
    last_labelled = -np.inf
    for mode, curve in enumerate(campbell.frequencies_Hz, 1):
        if min(curve) < top_Hz:
            axes.plot(campbell.rpm, curve, color=MUTED, lw=0.9, label="Natural frequencies" if mode == 1 else None)
            if last_labelled + text_height < curve[0] < top_Hz - text_height:
                axes.text(0.01, curve[0] + 0.01 * top_Hz, f"mode {mode}", size=7, transform=axes.get_yaxis_transform())
                last_labelled = curve[0]
    for (name, order), style in zip(campbell.orders.items(), line_styles(), strict=False):
        axes.plot([0, top_rpm], [0, order * top_rpm / 60], label=f"{name.capitalize()} order, {order:g}", **style)
    if crossings := [(entry.rpm, entry.frequency_Hz) for entry in campbell.resonances]:
        axes.plot(*np.transpose(crossings), "o", mfc=PAPER, mec=FAIL, mew=1.2, ms=5, label="Resonance")
    axes.set(xlabel="Propeller speed [rpm]", ylabel="Frequency [Hz]", xlim=(0, top_rpm), ylim=(0, top_Hz))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=7.5)
    yield figure


def shape_charts(line: ShaftlineResult) -> Iterator[Figure]:
    """The points are joined as the springs join the masses, so that a branch shows as a branch."""
    if line.model is None or line.modes is None:
        return
    names = [label(name) for name in line.model.nodes]
    ends = np.array(list(line.model.springs.values())).T
    # In inches: the left margin grows with the longest name, and the height with the number of masses.
    margin = 0.25 + 0.07 * max(map(len, names))
    height = 0.75 + 0.15 * len(names)
    box = {"left": margin / WIDTH, "right": 0.98, "bottom": 0.45 / height, "top": 1 - 0.27 / height}
    for start in range(0, len(line.modes), _SHAPES_IN_A_ROW):
        figure = Figure(figsize=(WIDTH, height))
        grid = figure.add_gridspec(1, _SHAPES_IN_A_ROW, wspace=0.15, **box)
        for i, mode in enumerate(line.modes[start : start + _SHAPES_IN_A_ROW]):
            axes = figure.add_subplot(grid[i])
            axes.plot(np.array(mode.shape)[ends], ends, ".-", color=PRIMARY)
            axes.axvline(0, color=MUTED, lw=0.6)
            axes.hlines(range(len(names)), *_SHAPE_RANGE, color=PALE, lw=0.6, zorder=0)
            axes.set(xlim=_SHAPE_RANGE, ylim=(len(names) - 0.5, -0.5), xticks=[-1, 0, 1], yticks=[], xlabel="Amplitude")
            axes.set_title(f"{start + i + 1}: {number(mode.frequency_Hz)} Hz")
        figure.axes[0].set_yticks(range(len(names)), names, size=7.5, color=INK)
        yield figure


def response_charts(line: ShaftlineResult) -> Iterator[Figure]:
    response = line.frequency_domain
    if response is None:
        return
    for springs in _pages(response.Q_peak_kNm, _PANELS_ON_A_PAGE):
        figure, every = panels(len(springs), 2, height=1.45, below=0.25)
        for axes, (name, cases) in zip(every, springs, strict=True):
            for (case, torque), style in zip(cases.items(), line_styles(), strict=False):
                axes.plot(response.rpm, torque, label=case.capitalize(), **style)
            axes.set(title=label(name), xlabel="Propeller speed [rpm]", ylabel="Peak torque [kNm]")
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
            axes.locator_params(nbins=5)
        figure.legend(handles=every[0].lines, loc="lower center", ncols=4)
        yield figure


def start_charts(line: ShaftlineResult) -> Iterator[Figure]:
    response = line.time_domain
    if response is None:
        return
    runs = sorted(response.runs, key=lambda run: run.rpm)
    for springs in _pages(response.histories, _PANELS_ON_A_PAGE):
        figure, every = panels(len(springs), 2, height=1.45, below=0.25)
        for axes, (name, history) in zip(every, springs, strict=True):
            for case, style in zip(CASES, line_styles(), strict=False):
                points = [(run.rpm, run.Q_peak_kNm[name]) for run in runs if run.case == case]
                axes.plot(*np.transpose(points), label=f"Case {case}", **style)
            worst = response.runs[history.run]
            axes.plot(worst.rpm, worst.Q_peak_kNm[name], "o", mfc=PAPER, mec=FAIL, mew=1.2, ms=5, label="Worst start")
            axes.set(title=label(name), xlabel="Starting speed [rpm]", ylabel="Peak torque [kNm]")
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
            axes.locator_params(nbins=5)
        figure.legend(handles=every[0].lines, loc="lower center", ncols=5)
        yield figure


def history_charts(line: ShaftlineResult) -> Iterator[Figure]:
    response = line.time_domain
    if response is None:
        return
    for springs in _pages(response.histories, _PANELS_ON_A_PAGE // 2):
        figure, every = panels(2 * len(springs), 2, height=1.45, below=0.25)
        for torque, speed, (name, history) in zip(every[::2], every[1::2], springs, strict=True):
            run = response.runs[history.run]
            time = history.time_s
            torque.plot(time, history.ice_torque_kNm, color=FAINT, lw=0.6, label="Ice torque at the propeller")
            torque.plot(time, history.torque_kNm, color=PRIMARY, lw=1, label="Torque in the spring")
            torque.set(title=label(name), ylabel="Torque [kNm]")
            speed.plot(time, history.propeller_rpm, color=INK, lw=0.7, label="Propeller")
            speed.plot(time, history.engine_rpm, "--", color=SECONDARY, label="Engine, reduced")
            stalled = ", stalled" if run.stalled else ""
            speed.set(title=f"Case {run.case} from {number(run.rpm)} rpm{stalled}", ylabel="Speed [rpm]")
            for axes in (torque, speed):
                axes.set(xlabel="Time [s]", xlim=(time[0], time[-1]))
                axes.locator_params(nbins=5)
        figure.legend(handles=[*every[0].lines, *every[1].lines], loc="lower center", ncols=4, handlelength=2)
        yield figure


def fatigue_charts(line: ShaftlineResult) -> Iterator[Figure]:
    for sections in _pages(line.fatigue or {}, _PANELS_ON_A_PAGE):
        figure, every = panels(len(sections), 2, height=1.5, below=0.25)
        for axes, (name, section) in zip(every, sections, strict=True):
            curve = section.sn_curve
            spectrum = section.spectrum
            axes.plot(curve.cycles, curve.amplitude_MPa, "--", color=FAIL, label="Design S-N curve")
            bottom = min(*curve.amplitude_MPa, section.amplitude_MPa or np.inf) / 8
            top = 1.5 * max(*curve.amplitude_MPa, section.amplitude_MPa)
            # The spectrum ends at zero, which a logarithmic axis cannot show, so it leaves through the bottom.
            amplitudes = np.maximum(spectrum.amplitude_MPa, bottom / 10)
            axes.plot(spectrum.cycles, amplitudes, color=PRIMARY, lw=2, label="Load spectrum")
            axes.set(xlim=(1, max(*curve.cycles, *spectrum.cycles)), ylim=(bottom, top))
            log_axes(axes)
            axes.set(title=label(name), xlabel="Cycles", ylabel="Shear amplitude [MPa]")
        figure.legend(handles=every[0].lines, loc="lower center", ncols=2)
        yield figure


def gear_charts(line: ShaftlineResult) -> Iterator[Figure]:
    for gears in _pages(line.gears or {}, _PANELS_ON_A_PAGE):
        figure, every = panels(len(gears), 2, height=1.5)
        for axes, (name, gear) in zip(every, gears, strict=True):
            cycles = np.log10(np.maximum(np.cumsum(gear.cycles), 1))
            axes.stairs(gear.torque_kNm, [0, *cycles], color=PRIMARY, lw=1.3, baseline=None)
            axes.set(title=label(name), xlabel="Accumulated cycles, as a power of ten", ylabel="Torque [kNm]")
            axes.set(xlim=(0, None), ylim=(0, 1.1 * max(gear.torque_kNm)))
        yield figure


def _pages(entries: Mapping[str, Entry], size: int) -> list[list[tuple[str, Entry]]]:
    items = list(entries.items())
    return [items[start : start + size] for start in range(0, len(items), size)]


CHARTS = {
    "line": line_charts,
    "campbell": campbell_charts,
    "shapes": shape_charts,
    "response": response_charts,
    "starts": start_charts,
    "histories": history_charts,
    "shaft_fatigue": fatigue_charts,
    "gears": gear_charts,
}
