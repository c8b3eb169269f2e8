"""The load-deflection curve of a plastic run, as a table and a chart."""

from pathlib import Path

from bladefea import palette
from bladefea.files import whole_file
from bladefea.results.result import Result
from bladefea.results.store import CURVE_PICTURE, CURVE_TABLE
from bladefea.tables import write_csv


def failure_loads_kN(result: Result) -> dict[str, float]:
    """Each blade failure load that the result has, by the method that gave it."""
    loads = {}
    if result.plastic_failure:
        loads["elastic-plastic FE"] = result.plastic_failure.F_ex_kN
    if result.loads and result.loads.F_ex_kN:
        loads[result.load_trace["F_ex_kN"].clause] = result.loads.F_ex_kN
        if result.loads.F_ex_fe_kN is not None:
            loads["linear FE, CG-0041 Sec.2 [4.3]"] = result.loads.F_ex_fe_kN
    return loads


def write_failure_curve(result: Result, folder: Path, *, picture: bool = True) -> list[Path]:
    """Returns the files written: none without a plastic run."""
    if not (curve := result.plastic_failure):
        return []
    rows = zip(curve.tip_deflection_mm, curve.force_kN, strict=True)
    write_csv(folder / CURVE_TABLE, ["tip_deflection_mm", "force_kN"], rows)
    if not picture:
        return [folder / CURVE_TABLE]
    # matplotlib is slow to load, so a run without pictures leaves it out.
    from bladefea.report.charts.drawing import house_style, line_styles, panels, png

    with house_style(), whole_file(folder / CURVE_PICTURE) as scratch:
        figure, (axes,) = panels(height=3.6)
        axes.plot(curve.tip_deflection_mm, curve.force_kN, ".-", color=palette.INK)
        axes.axvline(curve.limit_mm, color=palette.MUTED, linestyle=":", label="10% of D")
        for (method, load), style in zip(failure_loads_kN(result).items(), line_styles(), strict=False):
            axes.axhline(load, label=f"{method}: {load:.0f} kN", **style)
        axes.set(xlabel="Tip deflection [mm]", ylabel="Force at 0.8R [kN]", xlim=(0, None), ylim=(0, None))
        axes.legend(loc="lower right", frameon=True, framealpha=1, edgecolor=palette.RULE)
        scratch.write_bytes(png(figure))
    return [folder / CURVE_TABLE, folder / CURVE_PICTURE]
