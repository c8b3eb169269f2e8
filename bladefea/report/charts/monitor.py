"""The charts of `bladefea monitor`. Each is drawn from monitor.json alone, and is None where it has nothing to show."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from bladefea import palette
from bladefea.arrays import Floats
from bladefea.fatigue.curves import KNEE_CYCLES
from bladefea.results.monitor import FaultKind, ModelErrors, MonitorResult, SectionCurve, Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# These faults break the time axis. Each has its name in the legend, and its marker.
_BREAKS: dict[FaultKind, tuple[str, str]] = {
    "gap": ("Gap", "^"),
    "dropout": ("Dropout", "x"),
    "backward": ("Time runs backward", "<"),
}
# The logarithmic axis of damage ends at this share of the largest, and before the smallest float.
_LEAST_DAMAGE_SHARE = 1e-8
_LEAST_DAMAGE = 1e-305
# A longer life is not drawn.
_ENDLESS_H = 1e18
# More events than the first would tint the whole chart, and more than the second need finer marks.
_MOST_SHADED_EVENTS = 40
_MANY_EVENTS = 100
# The spectrum's axis starts a little below half a cycle, which is the least count.
_FEWEST_CYCLES = 0.3


def monitor_charts(result: MonitorResult) -> "dict[str, Figure]":
    """Every chart that this result has, by name, in the order of a report."""
    charts = {
        "torque": torque_chart,
        "damage": damage_chart,
        "spectrum": spectrum_chart,
        "ice_torque": ice_torque_chart,
        "sensitivity": sensitivity_chart,
        "life": life_chart,
    }
    return {name: figure for name, chart in charts.items() if (figure := chart(result)) is not None}


def torque_chart(result: MonitorResult) -> "Figure":
    """The measured torque over the whole record, with its events and breaks."""
    figure, (axes,) = _figure("Measured torque")
    unit_s, label = _time_unit(result)
    _draw_trace(axes, result.trace, palette.PRIMARY, "Torque at the gauge", unit_s)
    marks = axes.get_xaxis_transform()
    if events := result.events:
        spans = [(event.clock_s / unit_s, event.duration_s / unit_s) for event in events]
        name = f"Ice events ({_listed(result)})"
        is_shaded = len(events) <= _MOST_SHADED_EVENTS
        band = (0, 1) if is_shaded else (0.97, 0.03)
        alpha = 0.25 if is_shaded else 0.8
        axes.broken_barh(
            spans, band, transform=marks, color=palette.SECONDARY, alpha=alpha, lw=0.6, zorder=0, label=name
        )
    for kind, (words, marker) in _BREAKS.items():
        if faults := result.faults.get(kind):
            at = np.array([fault.clock_s for fault in faults.first], dtype=float) / unit_s
            name = f"{words} ({faults.count:,})"
            axes.plot(
                at, np.full(len(at), 0.025), marker, color=palette.FAIL, transform=marks, label=name, clip_on=False
            )
    axes.set(xlabel=label, ylabel="Torque [kNm]")
    axes.margins(x=0, y=0.08)
    return _with_legend(figure)


def damage_chart(result: MonitorResult) -> "Figure | None":
    """The damage of each event at the gauge, and the sum so far."""
    events = result.events
    gauge = result.sections[0]
    if not any(event.damage > 0 for event in events):
        return None
    figure, (each, total) = _figure("Damage at the gauge", rows=2)
    unit_s, label = _time_unit(result)
    ends = np.array([event.clock_s + event.duration_s for event in events]) / unit_s
    damage = np.array([event.damage for event in events])
    floor = max(damage[damage > 0].min() / 10, damage.max() * _LEAST_DAMAGE_SHARE, _LEAST_DAMAGE)
    shown = damage > floor
    are_few = len(events) < _MANY_EVENTS
    each.vlines(ends[shown], floor, damage[shown], color=palette.PRIMARY, lw=1 if are_few else 0.2)
    each.plot(
        ends[shown], damage[shown], "o", color=palette.PRIMARY, ms=4 if are_few else 2, label="Event, counted alone"
    )
    if not shown.all():
        at_floor = np.full((~shown).sum(), floor)
        each.plot(ends[~shown], at_floor, "v", color=palette.PRIMARY_TINT, clip_on=False, label="Below the scale")
    each.set(yscale="log", ylim=(floor, damage.max() * 4), ylabel="By event")
    end = result.trace.duration_s / unit_s
    sums = [0, *(event.accumulated_damage - gauge.prior_damage for event in events), gauge.logged_damage]
    name = f"All cycles of the logs: {gauge.logged_damage:.3g}"
    if gauge.prior_damage:
        name += f", after {gauge.prior_damage:.3g} before them"
    total.step(np.r_[0, ends, max(end, ends[-1])], sums, where="post", color=palette.SECONDARY, label=name)
    total.set(xlabel=label, ylabel="Accumulated", xlim=(0, end * 1.01), ylim=(0, None))
    return _with_legend(figure)


def spectrum_chart(result: MonitorResult) -> "Figure | None":
    """Each section's rainflow spectrum against its S-N curve."""
    sections = [section for section in result.sections if section.cycles]
    if not sections:
        return None
    figure, (axes,) = _figure("Rainflow spectrum and S-N curve")
    most = max(1e9, *(section.cycles for section in sections))
    curves: list[SectionCurve] = []
    for section, colour in zip(sections, cycle(palette.SERIES)):
        amplitudes = section.spectrum.amplitude_MPa
        counts = np.cumsum(section.spectrum.cycles)
        name = f"{_text(section.name)}: damage {section.logged_damage:.3g}"
        axes.step(np.r_[_FEWEST_CYCLES, counts], [amplitudes[0], *amplitudes], where="pre", color=colour, label=name)
        if not curves:
            _draw_curve(axes, section.sn_curve, most, palette.INK, "S-N curve")
        elif section.sn_curve not in curves:
            _draw_curve(axes, section.sn_curve, most, colour, f"S-N curve, {_text(section.name)}")
        curves.append(section.sn_curve)
    largest = max(section.max_amplitude_MPa for section in sections)
    knees = [curve.knee_MPa for curve in curves]
    axes.set(xscale="log", yscale="log", xlim=(_FEWEST_CYCLES, most))
    axes.set_ylim(min(largest, *knees) / 50, 6 * max(largest, *knees))
    axes.set(xlabel="Cycles at or above the amplitude; cycles to failure", ylabel="Shear stress amplitude [MPa]")
    axes.yaxis.set_major_formatter("{x:g}")
    return _with_legend(figure)


def ice_torque_chart(result: MonitorResult) -> "Figure | None":
    """The event with the largest recovered ice torque."""
    event = result.strongest_event
    if not (event and event.ice and result.inverse):
        return None
    figure, (measured, ice) = _figure(f"Ice torque at the propeller in event {event.number}", rows=2)
    _draw_trace(measured, event.measured, palette.PRIMARY, f"Measured in {_text(result.inverse.gauge_spring)}")
    name = f"Recovered up to about {event.cutoff_Hz:.0f} Hz: peak {event.ice_torque_kNm:.4g} kNm"
    _draw_trace(ice, event.ice, palette.SECONDARY, name)
    measured.set(ylabel="Shaft torque [kNm]")
    ice.set(xlabel=f"Time from {event.trace_start_s:.1f} s in {_text(event.file)} [s]", ylabel="Ice torque [kNm]")
    ice.set_xlim(0, event.ice.duration_s)
    return _with_legend(figure)


def sensitivity_chart(result: MonitorResult) -> "Figure | None":
    """What each model error does to the mean damage, and to the spread of the life."""
    if not (life := result.life):
        return None
    figure, panels = _figure(f"Model uncertainty ({_text(life.section)})", columns=2)
    _draw_errors(panels[0], life.sensitivity, "Change of mean damage for +1% [%]", "%+.2f")
    _draw_errors(panels[1], life.importance, "Share of the life's spread, by FORM at 5% [%]", "%.1f")
    panels[1].set_yticklabels([])
    figure.set_figheight(2.8)
    return figure


def life_chart(result: MonitorResult) -> "Figure | None":
    """The distribution of the remaining life, on lognormal paper."""
    from matplotlib.ticker import LogLocator

    life = result.life
    if not life or not any(0 < hours < _ENDLESS_H for hours in life.form.curve_h):
        return None
    figure, (axes,) = _figure(f"Remaining life ({_text(life.section)})")
    u = special.ndtri(life.probabilities)
    correlation = life.uncertainty.correlation
    lines = [
        (life.form, f"FORM, correlation {correlation:g} between events", "-"),
        (life.monte_carlo, f"Monte Carlo, {life.uncertainty.samples:,} samples", "."),
    ]
    if correlation > 0:
        lines.append((life.form_independent, "FORM, independent events", "--"))
    if correlation < 1:
        lines.append((life.form_correlated, "FORM, fully correlated", "-."))
    for (method, name, style), colour in zip(lines, palette.SERIES, strict=False):
        hours = np.array(method.curve_h)
        axes.plot(np.where((hours > 0) & (hours < _ENDLESS_H), hours, np.nan), u, style, color=colour, label=name)
    if 0 < life.remaining_h < _ENDLESS_H:
        name = f"No model error: {life.remaining_h:.3g} h"
        axes.axvline(life.remaining_h, color=palette.INK, ls=":", label=name)
    axes.set_xscale("log")
    # The fewer decades the axis spans, the more labels it needs within each.
    decades = np.ptp(np.log10(axes.get_xlim()))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("{x:g}" if decades < 0.6 else "")
    ticks = np.array([0.002, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.998])
    axes.set_yticks(special.ndtri(ticks), [f"{100 * tick:g}" for tick in ticks])
    axes.set(xlabel="Further hours of service like the logs", ylabel="Probability of failure [%]")
    return _with_legend(figure, columns=2)


def _figure(title: str, rows: int = 1, columns: int = 1) -> "tuple[Figure, list[Axes]]":
    # pyplot is not used, since it would want a window and keep every figure.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4 + 0.8 * (rows - 1)), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    panels = list(figure.subplots(rows, columns, sharex=rows > 1, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color=palette.PALE)
        axes.set_axisbelow(True)
    return figure, panels


def _with_legend(figure: "Figure", columns: int = 3) -> "Figure":
    figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize="small")
    return figure


def _draw_trace(axes: "Axes", trace: Trace, colour: str, name: str, unit_s: float = 1.0) -> None:
    low = np.array(trace.min_kNm, dtype=float)
    high = np.array(trace.max_kNm, dtype=float)
    time: Floats = np.arange(len(low)) * trace.step_s / unit_s
    axes.fill_between(time, low, high, color=colour, lw=0.9, label=name)


def _draw_curve(axes: "Axes", curve: SectionCurve, most_cycles: float, colour: str, name: str) -> None:
    """The curve is dotted below 1e4 cycles, where it is extrapolated. Its two lines need not meet at the knee."""
    first = np.array([0.5, 1e4, KNEE_CYCLES])
    second = np.array([KNEE_CYCLES, most_cycles])
    cycles = np.r_[first, second]
    stress = 10 ** np.r_[(curve.log_k1 - np.log10(first)) / curve.m1, (curve.log_k2 - np.log10(second)) / curve.m2]
    axes.plot(cycles[1:], stress[1:], "--", color=colour, label=name)
    axes.plot(cycles[:2], stress[:2], ":", color=colour, lw=0.8)


def _draw_errors(axes: "Axes", errors: ModelErrors, label: str, number_format: str) -> None:
    names = ("Inverse", "Lumped model", "S-N curve", "Miner's rule")
    percent = 100 * np.array([errors.inverse, errors.model, errors.sn_curve, errors.miner])
    axes.bar_label(axes.barh(names, percent, 0.6, color=palette.PRIMARY), fmt=number_format, padding=3)
    axes.axvline(0, color=palette.INK, lw=0.8)
    axes.set(xlabel=label, ylim=(len(names) - 0.5, -0.5))
    axes.margins(x=0.2)
    axes.yaxis.grid(False)


def _time_unit(result: MonitorResult) -> tuple[float, str]:
    """The seconds in the time axis's unit, and the axis's label."""
    label = "Time from the start"
    if any(kind in result.faults for kind in _BREAKS):
        label += ", with long breaks shortened"
    if result.trace.duration_s > 3 * 3600:
        return 3600.0, f"{label} [h]"
    if result.trace.duration_s > 600:
        return 60.0, f"{label} [min]"
    return 1.0, f"{label} [s]"


def _listed(result: MonitorResult) -> str:
    listed = len(result.events)
    count = result.event_count
    return f"{count:,}" if listed == count else f"the {listed:,} most damaging of {count:,}"


def _text(name: str) -> str:
    """A user's name as it was typed: matplotlib would read dollars as a formula, and hide a leading underscore."""
    name = name.replace("$", r"\$")
    return f"\N{ZERO WIDTH SPACE}{name}" if name.startswith("_") else name
