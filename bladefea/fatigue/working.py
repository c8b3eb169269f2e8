"""The working of a Miner sum, for the checks that rest on one."""

import math

from scipy import special

from bladefea.fatigue.curves import SNCurve
from bladefea.fatigue.miner import Spectrum, miner_sum
from bladefea.working import Working

# The cycles of block i, of I. The first block starts from no cycles, and not from the one cycle of the formula.
BLOCK_CYCLES = "(N^(1 - (1 - i / I)^k) - min(i - 1, 1) * N^(1 - (1 - (i - 1) / I)^k))"
BLOCK_SHARE = "(1 - (i - 1) / I)"


def given_spectrum(work: Working, spectrum: Spectrum, blocks: int | None) -> None:
    """Adds N, k and I, unless the working has already found them."""
    work.given("N", spectrum.cycles, "", "the number of load cycles")
    work.given("k", spectrum.k, "", "the Weibull shape of the spectrum")
    if blocks is not None:
        work.given("I", blocks, "", "the number of blocks")


def miner_steps(
    work: Working, symbol: str, peak: str, knee: str, spectrum: Spectrum, curve: SNCurve, blocks: int | None
) -> float:
    """Adds the Miner sum as `symbol`. `peak` and `knee` name the peak amplitude and the stress at the curve's knee."""
    given_spectrum(work, spectrum, blocks)
    work.given("N_k", curve.knee_cycles, "", "the cycles at the knee of the S-N curve")
    work.given("m_1", curve.m1, "", "the slope above the knee")
    work.given("m_2", curve.m2, "", "the slope below the knee")
    total = float(miner_sum(work[peak].value, spectrum, curve, blocks))
    if blocks is None:
        parts = _integral_steps(work, peak, knee, spectrum, curve)
        return work.step(symbol, parts, total, remark="the Miner sum")
    ratio = f"({BLOCK_SHARE} * {peak} / {knee})"
    formula = f"sum_i({BLOCK_CYCLES} * {on_either_slope(ratio, curve)}, I) / N_k"
    remark = "the Miner sum: each block's cycles times the damage of one cycle"
    return work.step(symbol, formula, total, "", "UR I3 Eq. 40, 61", remark=remark)


def on_either_slope(ratio: str, curve: SNCurve, m_1: str = "m_1", m_2: str = "m_2") -> str:
    """The ratio to the power m_1 where it is over 1, and to the power m_2 where it is not."""
    return f"{'min' if curve.m1 <= curve.m2 else 'max'}({ratio}^{m_1}, {ratio}^{m_2})"


def _integral_steps(work: Working, peak: str, knee: str, spectrum: Spectrum, curve: SNCurve) -> str:
    """Adds the three parts of the closed form, and returns the formula of their sum."""
    peak_MPa = work[peak].value
    x_p = work.step("x_p", "ln(N)", math.log(spectrum.cycles))
    scale = peak_MPa * spectrum.scale
    q = work.step("q", f"{peak} / x_p^(1 / k)", scale, "MPa", "CG-0041 App.A [3]", remark="the Weibull scale")
    x_k = work.step("x_k", f"min(({knee} / q)^k, x_p)", min((curve.knee_MPa / q) ** spectrum.k, x_p))

    def damage(m: float, low: float, high: float) -> float:
        a = 1 + m / spectrum.k
        share = special.gamma(a) * (special.gammainc(a, high) - special.gammainc(a, low))
        return float(spectrum.cycles / curve.knee_cycles * (q / curve.knee_MPa) ** m * share)

    below = f"N / N_k * (q / {knee})^m_2 * lower_gamma(1 + m_2 / k, x_k)"
    remark = "the cycles below the knee; in Excel, the lower incomplete Γ is GAMMA(a) times GAMMA.DIST(x, a, 1, TRUE)"
    work.step("D_2", below, damage(curve.m2, 0, x_k), "", "CG-0041 App.A [4.2]", remark=remark)
    above = f"N / N_k * (q / {knee})^m_1 * (lower_gamma(1 + m_1 / k, x_p) - lower_gamma(1 + m_1 / k, x_k))"
    work.step("D_1", above, damage(curve.m1, x_k, x_p), remark="the cycles above the knee")
    own_cycle = f"{on_either_slope(f'({peak} / {knee})', curve)} / N_k"
    work.step("D_p", own_cycle, float(curve.damage_per_cycle(peak_MPa)), remark="the peak's own cycle")
    return "D_2 + D_1 + D_p"
