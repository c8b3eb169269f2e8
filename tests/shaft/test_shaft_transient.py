"""The time integration against theory and against a general solver of the same equations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from shaft_cases import geared_line

from bladefea.assess.shaft.lumped import lumped_model
from bladefea.case.shaftline import ShaftlineTable
from bladefea.errors import AnalysisError
from bladefea.rules.shaft_loads import milling_sequence
from bladefea.shaftline.drive import Drive, Governor, Harmonic
from bladefea.shaftline.model import LumpedModel, Mass, Spring
from bladefea.shaftline.modes import harmonic_torques, natural_modes
from bladefea.shaftline.transient import Run, simulate

J_P, J_E, K, SPEED = 1e4, 3e4, 2e7, 15.0
GEARED = lumped_model(ShaftlineTable.model_validate(geared_line()), 150, blades=4)


def two_masses(damping=0.0, **spring):
    masses = (Mass("propeller", 0, J_P), Mass("motor", 1, J_E, damping_Nms_rad=damping, drive_share=1))
    return LumpedModel(masses, (Spring("shaft", 1, 0, K, **spring),))


def drive(low=0.0, high=None, **more):
    """A torque limit that runs straight from `low` at rest to `high` at the starting speed."""
    high = low if high is None else high
    limits = np.array([low, 2 * high - low])
    return Drive(SPEED, high, np.array([0, 2 * SPEED]), limits, high / (0.05 * SPEED), 2.0, 0.1, **more)


def milling(Q_max, torque=0.0, case=1, speed=SPEED):
    angles, shares = milling_sequence(case, 4, 1.5, {1: 90, 2: 135, 3: 45}[case])
    return Run(speed, torque, 8 if case == 3 else 4, np.radians(angles), Q_max * shares)


def test_two_masses_in_closed_form():
    model, omega, c = two_masses(damping_Nms_rad=3e4), 40.0, 3e4
    frequencies, shapes = natural_modes(model)
    assert frequencies == approx([math.sqrt(K * (J_P + J_E) / (J_P * J_E))])
    assert shapes[0] == approx([1, -J_P / J_E])
    spring, reduced = K + 1j * omega * c, J_P * J_E / (J_P + J_E)
    expected = J_E / (J_P + J_E) * spring / (spring - omega**2 * reduced)
    assert harmonic_torques(model, omega, [-1, 0]) == approx([expected])


def test_a_magnifier_is_the_gain_at_resonance():
    model = two_masses(magnifier=8.0)
    assert abs(harmonic_torques(model, natural_modes(model)[0][0], [1, 0])[0]) == approx(0.75 * math.hypot(1, 8))


def test_non_linear_spring():
    spring = Spring("", 1, 0, 100, cubic_Nm_rad3=1e3, quintic_Nm_rad5=1e4, limit_rad=0.15, limiter_Nm_rad=1e3)
    assert spring.torque_Nm([0.1, -0.2]) == approx([11.1, -(20 + 8 + 3.2 + 50)])
    assert [spring.tangent_Nm_rad(0.1), spring.tangent_Nm_rad(-0.2)] == approx([135, 100 + 120 + 80 + 1000])
    assert spring.twist_rad(-81.2) == approx(-0.2)
    softening = Spring("", 1, 0, 100, cubic_Nm_rad3=-1e3, quintic_Nm_rad5=1e4)
    assert softening.twist_rad(9.1) == approx(0.1)


def spring_energy(spring, twist):
    polynomial = spring.stiffness_Nm_rad * twist**2 / 2 + spring.cubic_Nm_rad3 * twist**4 / 4
    return polynomial + spring.limiter_Nm_rad * max(abs(twist) - spring.limit_rad, 0) ** 2 / 2


@pytest.mark.parametrize(
    "model",
    [
        two_masses(),
        two_masses(cubic_Nm_rad3=2e10),
        two_masses(limit_rad=0.01, limiter_Nm_rad=2e8),
        replace(GEARED, springs=tuple(replace(spring, damping_Nms_rad=0) for spring in GEARED.springs)),
    ],
    ids=["linear", "progressive", "limiter", "geared"],
)
def test_without_damping_the_line_loses_just_the_work_of_the_ice(model):
    run = milling(2e5)
    (response,) = simulate(model, drive(), [run])
    angles, changes = np.split(response.end_state[0], 2)
    inertias = model.inertias_kgm2()
    strain = sum(map(spring_energy, model.springs, model.twist_matrix() @ angles))
    lost = inertias @ (SPEED**2 - (SPEED + changes) ** 2) / 2 - strain
    assert lost == approx(np.trapezoid(run.ice_Nm, run.angles_rad), rel=1e-3)
    if model.springs[0].limiter_Nm_rad:
        assert response.highest_Nm[0, 0] > 2 * K * 0.01
        assert response.step_s < 0.05 * math.tau / math.sqrt(2e8 / 7500)


def test_free_vibration_keeps_its_amplitude():
    knock = Run(SPEED, 0.0, 4, np.array([0, 0.1, 0.2, 60]), np.array([0, 1e5, 0, 0]))
    (response,) = simulate(two_masses(), drive(), [knock])
    torque = response.torques_Nm[0, 0, 10 : response.samples[0]]
    # A sampled sine has an invariant: x[i]^2 - x[i-1] x[i+1].
    invariant = torque[1:-1] ** 2 - torque[:-2] * torque[2:]
    assert invariant == approx(invariant[0], rel=1e-8)


def test_converges_at_second_order():
    smooth = np.linspace(0, 6 * math.pi, 20001)
    run = Run(SPEED, 4e5, 4, smooth, 6e5 * np.sin(2 * smooth) ** 2 * np.sin(smooth / 6) ** 2)
    histories = [simulate(GEARED, drive(4e5), [run], steps_per_revolution=n)[0] for n in (360, 720, 1440)]
    coarse, middle, fine = (response.torques_Nm[0, 0, :300] for response in histories)
    assert np.abs(coarse - middle).max() / np.abs(middle - fine).max() == approx(4, rel=0.15)
    assert np.abs(coarse - fine).max() < 2e-3 * fine.max()


@pytest.mark.parametrize("case", [1, 2, 3])
def test_the_standard_step_gives_the_peak_to_half_a_percent(case):
    standard, fine = (
        simulate(GEARED, drive(4e5), [milling(8e5, 4e5, case)], steps_per_revolution=n)[0] for n in (360, 1440)
    )
    assert standard.highest_Nm == approx(fine.highest_Nm, rel=5e-3)


@pytest.mark.parametrize("order", [2, 4, 8])
def test_a_steady_harmonic_meets_the_frequency_domain(order):
    angles = np.linspace(0, 24 * math.pi, 40001)
    run = Run(SPEED, 4e5, order, angles, 1e3 * np.sin(order * angles))
    (response,) = simulate(GEARED, replace(drive(8e5), gain_Nms_rad=0), [run])
    last = slice(10 * 90, 11 * 90)
    found = 2 * np.abs(np.fft.rfft(response.torques_Nm[0, :, last])[:, order]) / 90
    expected = harmonic_torques(GEARED.running(SPEED, 4e5, order), order * SPEED, 1e3 * np.eye(GEARED.nodes)[0])
    assert found == approx(np.abs(expected), rel=5e-3)


def test_engine_harmonics_start_in_their_steady_state():
    harmonic = Harmonic(12, np.array([0, 2e4j]))
    model, calm = two_masses(magnifier=10.0), milling(0, 4e5)
    (response,) = simulate(model, replace(drive(8e5, harmonics=(harmonic,)), gain_Nms_rad=0), [calm], [0.0, 0.1])
    running = model.running(SPEED, 4e5, 4)
    spring = K + 1j * 180 * K / (10 * 60)  # the magnifier holds at the ice's frequency
    impedance = np.array(
        [[spring - 180**2 * J_P + 180j * running.propeller_damping_Nms_rad, -spring], [-spring, spring - 180**2 * J_E]]
    )
    amplitude = spring * np.diff(np.linalg.solve(impedance, [0, 2e4j]))[0]
    time = np.arange(200) * response.sample_s
    for phase, shift in enumerate([0.0, 0.1]):
        expected = (amplitude * np.exp(12j * (SPEED * time + shift))).real
        assert response.torques_Nm[phase, 0, :200] - 4e5 == approx(expected, abs=0.01 * abs(amplitude))


def test_agrees_with_a_general_solver_as_the_speed_drops():
    Q, D, B, c = 4e5, 2e4, 5e9, 2e4
    run, model = milling(7e5, Q), two_masses(D, cubic_Nm_rad3=B, damping_Nms_rad=c)
    (response,) = simulate(model, drive(2e5, Q), [run])

    def shaft(y):
        twist = y[1] - y[0]
        return K * twist + B * twist**3 + c * (y[3] - y[2])

    def rates(_, y):
        angle, _, propeller, motor, filtered = y
        ice = np.interp(angle, run.angles_rad, run.ice_Nm)
        driving = 2e5 + 2e5 * filtered / SPEED  # below its starting speed the governor is on the limit
        return [
            propeller,
            motor,
            (shaft(y) - ice - Q * (propeller / SPEED) ** 2) / J_P,
            (driving - shaft(y) - D * (motor - filtered)) / J_E,
            ((J_P * propeller + J_E * motor) / (J_P + J_E) - filtered) / 0.1,
        ]

    time = np.arange(response.samples[0]) * response.sample_s
    start = [0, max(np.roots([B, 0, K, -Q]).real), SPEED, SPEED, SPEED]
    exact = solve_ivp(rates, (0, time[-1]), start, t_eval=time, rtol=1e-8, atol=1e-8).y
    assert exact[3].min() < 0.7 * SPEED
    assert response.torques_Nm[0, 0, : len(time)] == approx(shaft(exact), abs=5e-3 * shaft(exact).max())
    assert response.engine_rad_s[0, : len(time)] == approx(exact[3], rel=2e-3)


def test_a_rising_torque_curve_gives_no_negative_damping():
    # Read from the motor's own speed, this slope would double the vibration every two seconds.
    knock = Run(SPEED, 0.0, 4, np.array([0, 0.1, 0.2, 60]), np.array([0, 1e5, 0, 0]))
    steep = Drive(SPEED, 1e6, np.array([SPEED - 1, SPEED + 1]), np.array([0, 2e5]), 1e9, 2.0, 0.1)
    (response,) = simulate(two_masses(), replace(steep, gain_Nms_rad=2e6), [knock])
    torque = response.torques_Nm[0, 0, : response.samples[0]]
    assert np.ptp(torque[-100:]) <= 1.01 * np.ptp(torque[100:200])


def test_a_stall_ends_the_run_and_leaves_the_others_alone():
    runs = [milling(3e6, 4e5, 2), milling(3e5, 4e5), milling(3e5, 1e5, speed=8.0)]
    stalled, *others = simulate(two_masses(), drive(4e5), runs)
    assert stalled.stalled[0]
    assert stalled.lowest_engine_rad_s[0] == approx(0, abs=0.03 * SPEED)
    for run, response in zip(runs[1:], others, strict=True):
        assert not response.stalled[0]
        assert response.highest_Nm == approx(simulate(two_masses(), drive(4e5), [run])[0].highest_Nm, rel=1e-9)


def test_a_crawl_counts_as_a_stall():
    heavy = Run(SPEED, 4e5, 4, np.array([0, 0.5, 8, 9]), np.array([0, 3.995e5, 3.995e5, 0]))
    light = LumpedModel((Mass("propeller", 0, 300), Mass("motor", 1, 300, drive_share=1)), two_masses().springs)
    (response,) = simulate(replace(light, springs=(Spring("", 1, 0, 2e5, damping_Nms_rad=5e3),)), drive(4e5), [heavy])
    assert response.stalled[0]


def test_an_absurd_limiter_is_refused(monkeypatch):
    monkeypatch.setattr("bladefea.shaftline.transient._MOST_STEPS_PER_REVOLUTION", 5000)
    with pytest.raises(AnalysisError, match="twist limiter"):
        simulate(two_masses(limit_rad=1e-9, limiter_Nm_rad=1e17), drive(4e5), [milling(2e5, 4e5)])


def governed(unit, speed_change, seconds, start=100.0):
    governor = Governor(unit, np.array([SPEED]), np.array([start]), np.array([0.01]))
    return [start + governor.step(np.array([speed_change]))[0] for _ in range(round(seconds * 100) + 1)][-1]


def test_turbocharger_hump_fades_in_three_seconds():
    diesel = drive(20, 100, turbocharged=True)  # 60 at half speed
    assert [governed(diesel, -SPEED / 2, time) for time in (0, 1.5, 3, 4)] == approx([100, 80, 60, 60])
    assert governed(drive(20, 100), -SPEED / 2, 0) == approx(60)


def test_overload_ends_on_time():
    motor = replace(drive(150), rated_Nm=100, overload_s=1.0)
    assert [governed(motor, -5, time) for time in (0.9, 1.1)] == approx([150, 100])


def test_governor_is_proportional_and_integral_and_never_brakes():
    # A drop of 1% in a band of 5% calls for a fifth of the rating, and as much again in the reset time.
    assert [governed(drive(100), -0.01 * SPEED, time, start=40) for time in (0, 2)] == approx([60, 80])
    assert governed(drive(100), 5, 0.1) == 0
