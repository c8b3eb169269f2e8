"""A bar for the utilisation of each check."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from bladefea import palette
from bladefea.checks import Check
from bladefea.report.charts.drawing import WIDTH, Chart, label
from bladefea.report.text import utilisation
from bladefea.results.document import Document

# The heights of one bar's row, and of the heading and the axis together, in inches.
_ROW = 0.19
_FRAME = 1.1
_LONGEST_TITLE = 75
# A propulsion line has over a hundred checks. Past this many rows, those that pass are only counted.
_MOST_ROWS = 25
# A longer bar is cut off at this utilisation, so that the others can still be told apart. Its number is written out.
_LONGEST_BAR = 2.0


def utilisation_chart(result: Document) -> Figure:
    """The required checks, the highest first, and then the advice.

    A required check that was not assessed stands at the top, so that the bars cannot be taken for a pass.
    """
    ranked = sorted((check for check in result.checks if check.required or check.utilisation is not None), key=_rank)
    checks = [check for row, check in enumerate(ranked) if row < _MOST_ROWS or check.status != "pass"]
    figure = Chart(WIDTH, _FRAME + _ROW * len(checks), constrained=True)
    axes = figure.subplots()
    lengths = [min(check.utilisation or 0, _LONGEST_BAR) for check in checks]
    for row, (check, length) in enumerate(zip(checks, lengths, strict=True)):
        (bar,) = axes.barh(row, length, height=0.7)
        _paint(bar, check)
    axes.set_yticks(range(len(checks)), [label(check.title, _LONGEST_TITLE) for check in checks], size=7.5)
    axes.axvline(1, color=palette.INK, lw=1)
    axes.set(xlabel="Utilisation (over 1 fails)", xlim=(0, 1.05 * max([1, *lengths])), ylim=(len(checks), -1))
    axes.grid(visible=False, axis="y")
    outcomes = axes.secondary_yaxis("right")
    outcomes.set_yticks(range(len(checks)), [_outcome(check) for check in checks], size=7.5)
    outcomes.spines["right"].set_visible(False)
    for each in (axes, outcomes):
        each.tick_params(axis="y", length=0, labelcolor=palette.INK)
    heading = f"Verdict: {result.verdict}"
    if len(checks) < len(ranked):
        heading += f" ({len(ranked) - len(checks)} more checks pass and are not shown)"
    if result.title:
        heading = f"{label(result.title, _LONGEST_TITLE)}\n{heading}"
    figure.suptitle(heading, weight="bold", size=9)
    return figure


def _rank(check: Check) -> tuple[bool, bool, float]:
    return not check.required, check.utilisation is not None, -(check.utilisation or 0)


def _paint(bar: Patch, check: Check) -> None:
    if not check.required:
        bar.set(facecolor=palette.FAINT)
    elif check.status == "fail":
        bar.set(facecolor=palette.FAIL_TINT, edgecolor=palette.FAIL, hatch="//////", linewidth=0.6)
    else:
        bar.set(facecolor=palette.PRIMARY_TINT)


def _outcome(check: Check) -> str:
    if check.utilisation is None:
        return "not assessed"
    if check.required:
        return f"{utilisation(check.utilisation)} {'pass' if check.status == 'pass' else 'FAIL'}"
    return f"{utilisation(check.utilisation)} advice{'' if check.status == 'pass' else ', not met'}"
