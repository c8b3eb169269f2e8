"""The charts of `bladefea monitor`. Each is drawn from monitor.json alone, and is None where it has nothing to show."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from bladefea.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Monitored = dict[str, Any]

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
_FACTORS = {"inverse": "Inverse", "model": "Lumped model", "sn_curve": "S-N curve", "miner": "Miner's rule"}
_DECADES = 1e-8  # of damage that a logarithmic axis shows
_ENDLESS_H = 1e18


def monitor_charts(result: Monitored) -> "dict[str, Figure]":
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


def torque_chart(result: Monitored) -> "Figure":
    """The measured torque over the whole record, with its events and breaks."""
    figure, (axes,) = _figure("Measured torque")
    unit_s, label = _time_unit(result)
    _draw_trace(axes, result["trace"], BLUE, "Torque at the gauge", unit_s)
    marks = axes.get_xaxis_transform()
    if events := result["events"]:
        spans = [(event["clock_s"] / unit_s, event["duration_s"] / unit_s) for event in events]
        name = f"Ice events ({_listed(result)})"
        # Many events would tint the whole chart, so they get a strip.
        band, alpha = ((0, 1), 0.25) if len(events) <= 40 else ((0.97, 0.03), 0.8)
        axes.broken_barh(spans, band, transform=marks, color=ORANGE, alpha=alpha, lw=0.6, zorder=0, label=name)
    for kind, marker in (("gap", "^"), ("dropout", "x"), ("backward", "<")):
        if fault := result["faults"].get(kind):
            at = [entry["clock_s"] / unit_s for entry in fault["first"]]
            name = f"{'Time runs backward' if kind == 'backward' else kind.capitalize()} ({fault['count']:,})"
            axes.plot(at, np.full(len(at), 0.025), marker, color=RED, transform=marks, label=name, clip_on=False)
    axes.set(xlabel=label, ylabel="Torque [kNm]")
    axes.margins(x=0, y=0.08)
    return _with_legend(figure)


def damage_chart(result: Monitored) -> "Figure | None":
    """The damage of each event at the gauge, and the sum so far."""
    events, gauge = result["events"], result["sections"][0]
    if not any(event["damage"] > 0 for event in events):
        return None
    figure, (each, total) = _figure("Damage at the gauge", rows=2)
    unit_s, label = _time_unit(result)
    ends = np.array([event["clock_s"] + event["duration_s"] for event in events]) / unit_s
    damage = np.array([event["damage"] for event in events])
    floor = max(damage[damage > 0].min() / 10, damage.max() * _DECADES, 1e-305)
    shown = damage > floor
    each.vlines(ends[shown], floor, damage[shown], color=BLUE, lw=1 if len(events) < 100 else 0.2)
    each.plot(
        ends[shown], damage[shown], "o", color=BLUE, ms=4 if len(events) < 100 else 2, label="Event, counted alone"
    )
    if not shown.all():
        each.plot(ends[~shown], np.full((~shown).sum(), floor), "v", color=SKY, clip_on=False, label="Below the scale")
    each.set(yscale="log", ylim=(floor, damage.max() * 4), ylabel="By event")
    end = len(result["trace"]["min_kNm"]) * result["trace"]["step_s"] / unit_s
    sums = [0, *(event["accumulated_damage"] - gauge["prior_damage"] for event in events), gauge["logged_damage"]]
    name = f"All cycles of the logs: {gauge['logged_damage']:.3g}"
    name += f", after {gauge['prior_damage']:.3g} before them" if gauge["prior_damage"] else ""
    total.step(np.r_[0, ends, max(end, ends[-1])], sums, where="post", color=RED, label=name)
    total.set(xlabel=label, ylabel="Accumulated", xlim=(0, end * 1.01), ylim=(0, None))
    return _with_legend(figure)


def spectrum_chart(result: Monitored) -> "Figure | None":
    """Each section's rainflow spectrum against its S-N curve."""
    sections = [section for section in result["sections"] if section["cycles"]]
    if not sections:
        return None
    figure, (axes,) = _figure("Rainflow spectrum and S-N curve")
    most = max(1e9, *(section["cycles"] for section in sections))
    cycles = np.array([0.5, 1e4, 3e6, 3.0001e6, most])
    curves: list[dict[str, float]] = []
    for i, section in enumerate(sections):
        colour = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)[i % 6]
        amplitudes, counts = section["spectrum"]["amplitude_MPa"], np.cumsum(section["spectrum"]["cycles"])
        name = f"{_text(section['name'])}: damage {section['logged_damage']:.3g}"
        axes.step(np.r_[0.3, counts], [amplitudes[0], *amplitudes], where="pre", color=colour, label=name)
        if (curve := section["sn_curve"]) not in curves:
            m, log_k = (np.where(cycles <= 3e6, curve[f"{key}1"], curve[f"{key}2"]) for key in ("m", "log_k"))
            stress = 10 ** ((log_k - np.log10(cycles)) / m)
            name, colour = (f"S-N curve, {_text(section['name'])}", colour) if curves else ("S-N curve", "black")
            axes.plot(cycles[1:], stress[1:], "--", color=colour, label=name)
            axes.plot(cycles[:2], stress[:2], ":", color=colour, lw=0.8)
            curves.append(curve)
    largest = max(section["max_amplitude_MPa"] for section in sections)
    knees = [curve["knee_MPa"] for curve in curves]
    axes.set(xscale="log", yscale="log", xlim=(0.3, most), ylim=(min(largest, *knees) / 50, 6 * max(largest, *knees)))
    axes.set(xlabel="Cycles at or above the amplitude; cycles to failure", ylabel="Shear stress amplitude [MPa]")
    axes.yaxis.set_major_formatter("{x:g}")
    return _with_legend(figure)


def ice_torque_chart(result: Monitored) -> "Figure | None":
    """The event with the largest recovered ice torque."""
    event = result["strongest_event"]
    if not event or not event["ice"]:
        return None
    figure, (measured, ice) = _figure(f"Ice torque at the propeller in event {event['number']}", rows=2)
    _draw_trace(measured, event["measured"], BLUE, f"Measured in {_text(result['inverse']['gauge_spring'])}")
    name = f"Recovered up to about {event['cutoff_Hz']:.0f} Hz: peak {event['ice_torque_kNm']:.0f} kNm"
    _draw_trace(ice, event["ice"], RED, name)
    measured.set(ylabel="Shaft torque [kNm]")
    ice.set(xlabel=f"Time from {event['trace_start_s']:.1f} s in {_text(event['file'])} [s]", ylabel="Ice torque [kNm]")
    ice.set_xlim(0, len(event["ice"]["max_kNm"]) * event["ice"]["step_s"])
    return _with_legend(figure)


def sensitivity_chart(result: Monitored) -> "Figure | None":
    """What each model error does to the mean damage, and to the spread of the life."""
    if not (life := result["life"]):
        return None
    figure, panels = _figure(f"Model uncertainty ({_text(life['section'])})", columns=2)
    labels = ("Change of mean damage for +1% [%]", "Share of the life's spread, by FORM at 5% [%]")
    for axes, key, label, style in zip(panels, ("sensitivity", "importance"), labels, ("%+.2f", "%.1f"), strict=True):
        values = [100 * life[key][name] for name in _FACTORS]
        axes.bar_label(axes.barh(list(_FACTORS.values()), values, 0.6, color=BLUE), fmt=style, padding=3)
        axes.axvline(0, color="black", lw=0.8)
        axes.set(xlabel=label, ylim=(len(_FACTORS) - 0.5, -0.5))
        axes.margins(x=0.2)
        axes.yaxis.grid(False)
    panels[1].set_yticklabels([])
    figure.set_figheight(2.8)
    return figure


def life_chart(result: Monitored) -> "Figure | None":
    """The distribution of the remaining life, on lognormal paper."""
    from matplotlib.ticker import LogLocator

    life = result["life"]
    if not life or not any(0 < hours < _ENDLESS_H for hours in life["form"]["curve_h"]):
        return None
    figure, (axes,) = _figure(f"Remaining life ({_text(life['section'])})")
    u, correlation = special.ndtri(life["probabilities"]), life["uncertainty"]["correlation"]
    lines: list[tuple[str, str, str, str, bool]] = [
        ("form", f"FORM, correlation {correlation:g} between events", "-", BLUE, True),
        ("monte_carlo", f"Monte Carlo, {life['uncertainty']['samples']:,} samples", ".", RED, True),
        ("form_independent", "FORM, independent events", "--", GREEN, correlation > 0),
        ("form_correlated", "FORM, fully correlated", "--", PURPLE, correlation < 1),
    ]
    for key, name, style, colour, drawn in lines:
        hours = np.array(life[key]["curve_h"])
        if drawn:
            axes.plot(np.where((hours > 0) & (hours < _ENDLESS_H), hours, np.nan), u, style, color=colour, label=name)
    if 0 < life["remaining_h"] < _ENDLESS_H:
        axes.axvline(life["remaining_h"], color="black", ls=":", label=f"No model error: {life['remaining_h']:.3g} h")
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(axes.get_xlim())) < 2.5 else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("{x:g}" if np.ptp(np.log10(axes.get_xlim())) < 0.6 else "")
    ticks = np.array([0.002, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.998])
    axes.set_yticks(special.ndtri(ticks), [f"{100 * tick:g}" for tick in ticks])
    axes.set(xlabel="Further hours of service like the logs", ylabel="Probability of failure [%]")
    return _with_legend(figure, columns=2)


def _figure(title: str, rows: int = 1, columns: int = 1) -> "tuple[Figure, list[Axes]]":
    from matplotlib.figure import Figure  # not pyplot, which would want a window and keep every figure

    figure = Figure(figsize=(8, 4 + 0.8 * (rows - 1)), layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
    panels = list(figure.subplots(rows, columns, sharex=rows > 1, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.9")
        axes.set_axisbelow(True)
    return figure, panels


def _with_legend(figure: "Figure", columns: int = 3) -> "Figure":
    figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize="small")
    return figure


def _draw_trace(axes: "Axes", trace: dict[str, Any], colour: str, name: str, unit_s: float = 1.0) -> None:
    low, high = (np.array(trace[key], dtype=float) for key in ("min_kNm", "max_kNm"))
    time: Floats = np.arange(len(low)) * trace["step_s"] / unit_s
    axes.fill_between(time, low, high, color=colour, lw=0.9, label=name)


def _time_unit(result: Monitored) -> tuple[float, str]:
    span_s = len(result["trace"]["min_kNm"]) * result["trace"]["step_s"]
    unit_s, unit = (3600.0, "h") if span_s > 3 * 3600 else (60.0, "min") if span_s > 600 else (1.0, "s")
    shortened = ", with long breaks shortened" if {"gap", "dropout", "backward"} & result["faults"].keys() else ""
    return unit_s, f"Time from the start{shortened} [{unit}]"


def _listed(result: Monitored) -> str:
    listed, count = len(result["events"]), result["event_count"]
    return f"{count:,}" if listed == count else f"the {listed:,} most damaging of {count:,}"


def _text(name: str) -> str:
    """A user's name as it was typed: matplotlib would read dollars as a formula, and hide a leading underscore."""
    return name.replace("$", r"\$").replace("_", "\u200b_", name.startswith("_"))
