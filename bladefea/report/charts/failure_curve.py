"""The load-deflection curve of a plastic run, as a table and a chart."""

from pathlib import Path

from bladefea.files import whole_file
from bladefea.results.result import Result
from bladefea.results.store import CURVE_PICTURE, CURVE_TABLE
from bladefea.tables import write_csv

FAILURE_LOADS = {
    "F_ex_plastic_kN": "elastic-plastic FE, UR I3 5.4.1",
    "F_ex_kN": "UR I3 Eq. 19",
    "F_ex_fe_kN": "linear FE, CG-0041 Sec.2 [4.3]",
}


def write_failure_curve(result: Result, folder: Path, *, picture: bool = True) -> list[Path]:
    """Returns the files written: none without a plastic run."""
    if not (curve := result.data.get("plastic_failure")):
        return []
    rows = zip(curve["tip_deflection_mm"], curve["force_kN"], strict=True)
    write_csv(folder / CURVE_TABLE, ["tip_deflection_mm", "force_kN"], rows)
    if not picture:
        return [folder / CURVE_TABLE]
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(curve["tip_deflection_mm"], curve["force_kN"], "k.-")
    axes.axvline(curve["limit_mm"], color="grey", linestyle=":", label="10% of D")
    for index, (key, name) in enumerate(FAILURE_LOADS.items()):
        if value := result.data["loads"].get(key):
            axes.axhline(value, color=f"C{index}", linestyle="--", label=f"{name}: {value:.0f} kN")
    axes.set(xlabel="Tip deflection [mm]", ylabel="Force at 0.8R [kN]", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="lower right", framealpha=1)
    with whole_file(folder / CURVE_PICTURE) as scratch:
        figure.savefig(scratch, dpi=150)
    return [folder / CURVE_TABLE, folder / CURVE_PICTURE]
