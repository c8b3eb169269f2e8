"""The safety factor of a Miner sum over blocks of load, with a working by which a reader can confirm it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bladefea.arrays import Floats
from bladefea.assess.hub.loads import SEC3
from bladefea.assess.hub.search import LARGEST_FACTOR, limit_factor
from bladefea.assess.hub.strength import Detail, strength_steps
from bladefea.results.hub import Block
from bladefea.working import Working

_CLAUSE = f"{SEC3} [4.3]"
_TABLE = "table of blocks"


@dataclass(frozen=True)
class BlockFormulas:
    """One block's cycles and amplitude at the safety factor S, and the symbol of its mean stress factor."""

    cycles: str
    amplitude: str
    K_mean: str
    clause: str


@dataclass(frozen=True, eq=False)
class Loading:
    """The blocks of load on a detail.

    Attributes:
        amplitudes_MPa: Those of all blocks, from a factor on the load.
        K_mean: One for each block, or one for all.
        formulas: Those of a block, from its number. The first has the number 1.
    """

    detail: Detail
    cycles: Floats
    amplitudes_MPa: Callable[[float], Floats]
    K_mean: Floats
    formulas: Callable[[int], BlockFormulas]

    def damage(self, factor: float) -> float:
        return self.detail.damage(self.amplitudes_MPa(factor), self.cycles, self.K_mean)


def safety_factor_steps(work: Working, loading: Loading) -> tuple[Block, ...]:
    """Adds S, the factor on the amplitudes that makes the Miner sum 1, and the sum MDR at it. Returns its terms."""
    found = limit_factor(loading.damage)
    # A part that feels no load is given a finite factor, since results.json holds no infinity.
    S = found or LARGEST_FACTOR
    if found is None:
        meaning = "no factor up to this one brings the Miner sum to 1"
    else:
        meaning = "the largest factor on the amplitudes that keeps the Miner sum MDR within 1"
    work.given("S", S, "", meaning, "found by search")
    if loading.K_mean.min() == 0:
        work.given("MDR", loading.damage(S), "", "the mean stress leaves no strength, so each cycle fails", _CLAUSE)
        return ()
    blocks = _blocks(loading, S)
    number, worst = max(enumerate(blocks, 1), key=lambda numbered: numbered[1].damage)
    if worst.allowable_cycles is None:
        work.given("MDR", 0.0, "", "every amplitude lies below the S-N curve", _CLAUSE)
        return blocks

    formulas = loading.formulas(number)
    work.given("j", number, "", "the block that does the most damage", _TABLE)
    work.given("N_j", worst.allowable_cycles, "", "the cycles that the S-N curve allows at its amplitude", _TABLE)
    others = sum(block.damage for block in blocks if block is not worst)
    work.given("MDR_rest", others, "", "the damage of all other blocks", _TABLE)
    work.step("n_j", formulas.cycles, worst.cycles, "", formulas.clause, remark="the cycles of block j")
    remark = "the amplitude of block j"
    work.step("sigma_j", formulas.amplitude, worst.amplitude_MPa, "MPa", formulas.clause, remark=remark)
    strength_steps(work, loading.detail, formulas.K_mean)
    remark = "the Miner sum at the factor S"
    work.step("MDR", "n_j / N_j + MDR_rest", loading.damage(S), "", _CLAUSE, remark=remark)
    return blocks


def confirming_symbols(work: Working) -> list[str]:
    """S has no formula, so a check keeps these steps to show that it is right."""
    return [symbol for symbol in ("j", "sigma_j", "sigma_E", "MDR") if symbol in work]


def _blocks(loading: Loading, factor: float) -> tuple[Block, ...]:
    amplitudes = loading.amplitudes_MPa(factor)
    lives = 10 ** loading.detail.log_life(amplitudes, loading.K_mean)
    return tuple(
        Block(cycles=n, amplitude_MPa=amplitude, allowable_cycles=N if np.isfinite(N) else None, damage=n / N)
        for n, amplitude, N in zip(loading.cycles.tolist(), amplitudes.tolist(), lives.tolist(), strict=True)
    )
