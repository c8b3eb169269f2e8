"""A curve through tabulated values that is continuous in curvature and does not overshoot rough data.

Each row gets a slope and a curvature from the rows near it, and a quintic joins each pair of rows. Every step is
continuous in the values. The first axis of the values runs over the rows, and the second over separate curves.
"""

import numpy as np

from bladefea.arrays import Floats

# A row lies on up to four cubics through four rows. On fair data the two that are centred on it count most,
# since the other two magnify the table's rounding.
_CUBIC_WEIGHTS = (0.02, 1.0, 1.0, 0.02)
# A fair table has a roughness of a few units at most. At this one, the cubic at an end of the table counts half.
_ROUGH_END = 15.0
# A quintic cannot turn back while its end slopes are within this many times the slope between its rows.
_STEEPEST = 2.0
# A quintic stays positive while no end slope would reach zero in less than this share of its length.
_SOONEST_ZERO = 0.4
# Where the data bend steadily, the curve may bend this many times as much as they do.
_BEND_ALLOWANCE = 2.0


def slopes_and_curvatures(x: Floats, y: Floats, *, positive: bool = False) -> tuple[Floats, Floats]:
    """The first and second derivatives at each of the rising `x`. A `positive` curve does not pass below zero."""
    step = np.diff(x)[:, None]
    secant = np.diff(y, axis=0) / step
    if len(x) == 2:
        return np.repeat(secant, 2, axis=0), np.zeros_like(y)
    bend = np.diff(secant, axis=0) / (step[:-1] + step[1:])
    slope = _without_overshoot(_fair_slopes(x, y, secant, bend), step, secant, bend)
    if positive:
        steepest = np.maximum(y, 0) / _SOONEST_ZERO
        slope[:-1] = np.maximum(slope[:-1], -steepest[:-1] / step)
        slope[1:] = np.minimum(slope[1:], steepest[1:] / step)
    # These slopes give each step a cubic. Where two of them meet, the gentler curvature serves for both.
    at_start = (6 * secant - 4 * slope[:-1] - 2 * slope[1:]) / step
    at_end = (2 * slope[:-1] + 4 * slope[1:] - 6 * secant) / step
    return slope, np.concatenate([at_start[:1], _gentler(at_end[:-1], at_start[1:]), at_end[-1:]])


def quintic(step: Floats, start: Floats, end: Floats) -> Floats:
    """The six coefficients, from the constant up, of polynomials in the share of their `step`.

    `start` and `end` hold the value, the slope and the curvature at the two ends.
    """
    half_square = step**2 / 2
    linear = start[1] * step
    square = start[2] * half_square
    # The three higher powers make up what this parabola lacks at the end of the step.
    in_value = end[0] - start[0] - linear - square
    in_slope = end[1] * step - linear - 2 * square
    in_bend = end[2] * half_square - square
    third = 10 * in_value - 4 * in_slope + in_bend
    fifth = 6 * in_value - 3 * in_slope + in_bend
    return np.stack([start[0], linear, square, third, in_value - third - fifth, fifth])


def _fair_slopes(x: Floats, y: Floats, secant: Floats, bend: Floats) -> Floats:
    """The mean slope of the cubics through each row. A cubic that spans a rough place counts for almost nothing."""
    if len(x) == 3:
        return np.asarray(secant[0] + bend[0] * (2 * x - x[0] - x[1])[:, None])
    count = len(x) - 3
    first, second, third, fourth = (x[i : i + count, None] for i in range(4))
    twist = np.diff(bend, axis=0) / (fourth - first)
    # Any bend up to that of one parabola over the whole table is fair.
    fair_bend = np.maximum(4 * np.ptp(y, axis=0) / np.ptp(x) ** 2, np.finfo(float).tiny)
    roughness = ((bend[:-1] / fair_bend) ** 2 + (bend[1:] / fair_bend) ** 2) / 2
    roughness += (np.diff(bend, axis=0) / fair_bend) ** 2
    fairness = 1 / (1 + roughness) ** 2
    total = np.zeros_like(y)
    weights = np.zeros_like(y)
    for place, (at, weight) in enumerate(zip((first, second, third, fourth), _CUBIC_WEIGHTS, strict=True)):
        a = at - first
        b = at - second
        c = at - third
        slope = secant[:count] + bend[:count] * (a + b) + twist * (a * b + a * c + b * c)
        total[place : place + count] += weight * fairness * slope
        weights[place : place + count] += weight * fairness
    slopes = total / weights
    # An end row has only one cubic. Where that is rough, the parabola of its gentler bend takes its place.
    for end, inner, outward in ((0, 1, x[0] - x[1]), (-1, -2, x[-1] - x[-2])):
        plain = secant[end] + outward * _gentler(bend[end], bend[inner])
        slopes[end] = plain + (slopes[end] - plain) / (1 + (roughness[end] / _ROUGH_END) ** 4)
    return slopes


def _without_overshoot(slope: Floats, step: Floats, secant: Floats, bend: Floats) -> Floats:
    """The slopes, limited so that the curve stays between the values at the ends of each step.

    A fair curve may have its peak between two rows. So the limit is eased where the data bend the same way at both
    ends of a step and at the next row on either side, which a step, a spike or noise does not do.
    """
    around = np.pad(bend, ((2, 2), (0, 0)), mode="edge")
    steady = _gentler(_gentler(around[:-3], around[1:-2]), _gentler(around[2:-1], around[3:]))
    turn = _BEND_ALLOWANCE * steady * step
    least = np.minimum(_STEEPEST * secant, 0)
    most = np.maximum(_STEEPEST * secant, 0)
    limited = slope.copy()
    for rows, bent in ((slice(None, -1), secant - turn), (slice(1, None), secant + turn)):
        limited[rows] = np.clip(limited[rows], np.minimum(least, bent), np.maximum(most, bent))
    return limited


def _gentler(a: Floats, b: Floats) -> Floats:
    """The one that is nearer to zero, or zero where their signs differ."""
    return np.asarray(np.clip(a, np.minimum(b, 0), np.maximum(b, 0)))
