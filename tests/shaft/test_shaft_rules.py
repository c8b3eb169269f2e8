"""The ice torque excitation of UR I3 5.6.3, against its formula and its own Fourier table."""

import numpy as np
import pytest
from pytest import approx

from bladefea.rules import shaft_loads as rule
from bladefea.rules.rule_sets import BALTIC


def excitation(case, Z, H_ice=2.0):
    angles, shares = rule.milling_sequence(case, Z, H_ice, rule.IMPACT_ANGLES[Z][case - 1])
    return angles[-1], lambda angle: np.interp(angle, angles, shares)


@pytest.mark.parametrize(
    ("case", "Z", "angle", "share"),
    [
        (1, 4, 405, 0.75),
        (1, 4, 390, 0.75 * 0.866025),
        (1, 3, 460, 0),
        (1, 5, 396, 0.75),
        (1, 6, 390, 0.75),
        (2, 4, 382.5, 0.5 + 0.5),  # two blades in the ice, each at sin 30
        (2, 3, 427.5, 1),
        (3, 4, 427.5, 0.5),
        (3, 5, 414, 0.5),
        (4, 4, 427.5, 0),
        (4, 6, 375, 0.5),
        (1, 4, 45, 0.75 / 8),  # on the ramps
        (1, 4, 1395, 0.75 / 8),
    ],
)
def test_half_sines_and_ramps(case, Z, angle, share):
    assert excitation(case, Z)[1](angle) == approx(share, abs=1e-6)


@pytest.mark.parametrize(("case", "H_ice", "end"), [(1, 2, 1440), (2, 2, 1485), (4, 1.75, 1260), (1, 1.2, 900)])
def test_length_of_the_sequence(case, H_ice, end):
    found, share = excitation(case, 4, H_ice)
    assert (found, share(0), share(end)) == (end, 0, 0)


@pytest.mark.parametrize("Z", [3, 4, 5, 6])
@pytest.mark.parametrize("case", [1, 2, 3, 4])
def test_table_10_is_near_the_fourier_series_of_table_9(case, Z):
    angles = 360 + np.arange(1440) / 4
    spectrum = np.fft.rfft(excitation(case, Z)[1](angles)) / 1440
    row, order = rule.fourier_coefficients(case, Z), rule.impacts_per_revolution(case, Z)
    found = [abs(spectrum[0]), 2 * abs(spectrum[order]), 2 * abs(spectrum[2 * order])]
    assert [row.C_q0, row.C_q1, row.C_q2] == approx(found, abs=0.11)


def test_table_10_as_printed_and_the_baltic_difference():
    assert rule.fourier_coefficients(2, 3) == (0.7, 0.33, -90, 0.05, -45)
    assert [rule.fourier_coefficients(1, Z).C_q1 for Z in (3, 4, 5, 6)] == [0.375, 0.36, 0.36, 0.375]
    assert rule.fourier_coefficients(3, 4) == (0.25, 0.251, -90, 0, 0)
    for case, C_q1 in ((1, 0.36), (3, 0.25), (4, 0.25)):
        assert {rule.fourier_coefficients(case, Z, BALTIC.shaft.own_C_q1).C_q1 for Z in (3, 4, 5, 6)} == {C_q1}
