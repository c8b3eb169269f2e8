"""A mass-elastic table gives the line that would otherwise be typed."""

import math
import pickle

import openpyxl
import pytest
from cases import REFERENCE
from pytest import approx
from shaft_cases import MOTOR, assessed, case_data, clutch, geared_line, two_masses

import bladefea
from bladefea.assess.shaft.lumped import lumped_model
from bladefea.errors import InputError
from bladefea.report.charts.mass_elastic import line_charts
from bladefea.shaftline.modes import natural_modes

PLAIN = "Mass,Inertia [kgm2],Spring,Stiffness [MNm/rad],Magnifier\n"
GEARED = [
    ["Torsional vibration report, sheet 3"],
    [],
    ["No.", "Description", "Inertia", "Speed", "Shaft", "To", "Stiffness", "Damping", "Remarks"],
    ["", "", "kg m²", "rpm", "", "", "kNm/rad", "Nms/rad", ""],
    [1, "propeller", 9000, 150, "shaft", None, 25_000, 2000, "with water"],
    [2, "wheel", 2500, 150, None, 4],
    [3, "generator", 30, 600, "take-off", 4, 400, 300],
    [4, "pinion", 40, 600, "coupling", None, 900, 2500],
    [5, "flywheel", 1200, 600, "crankshaft", None, 60_000, 900],
    [6, "crank", 700, 600],
]


@pytest.fixture
def shaftline(tmp_path):
    def read(text, **keys):
        (tmp_path / "line.csv").write_text(text, encoding="utf-8")
        return bladefea.make_case(case_data({"table": tmp_path / "line.csv"} | keys), REFERENCE).shaftline

    return read


def hertz(table):
    return (natural_modes(lumped_model(table, 150))[0] / math.tau).tolist()


@pytest.mark.usefixtures("few_starts")
def test_a_workbook_gives_the_results_of_the_typed_case(tmp_path):
    book = openpyxl.Workbook()
    for row in GEARED:
        book.active.append(row)
    book.save(tmp_path / "line.xlsx")
    typed = geared_line() | {"clutch": [clutch(at="coupling")]}
    tabled = {"table": tmp_path / "line.xlsx", "engine": typed["engine"], "clutch": typed["clutch"]}
    ours, theirs = (assessed(table)[1].parts.shaftline for table in (tabled, typed))
    assert [mode.frequency_Hz for mode in ours.modes] == approx([mode.frequency_Hz for mode in theirs.modes], rel=1e-9)
    for name, torque in theirs.torques.items():
        found = ours.torques[name]
        assert (found.Q_peak_kNm, found.Q_Amax_kNm) == approx((torque.Q_peak_kNm, torque.Q_Amax_kNm), rel=1e-9)
    (figure,) = line_charts(ours)
    assert {"generator\n30", "gear 4 : 1\nrigid", "take-off\n0.4"} <= {text.get_text() for text in figure.axes[0].texts}


# The factors of the pound's units are from NIST Special Publication 811.
@pytest.mark.parametrize(
    ("inertia", "J", "spring", "K"),
    [
        ("Inertia [kgm2]", 9000, "Stiffness [MNm/rad]", 40),
        ("inertia_kgm2", 9000, "stiffness_MNm_rad", 40),
        ("J (kg·m²)", 9000, "K (Nm/rad)", 4e7),
        ("Moment of inertia J [t m^2]", 9, "Torsional stiffness [10^6 Nm/rad]", 40),
        ("Inertia [Nms2]", 9000, "Stiffness [Nm/rad x 10⁶]", 40),
        ("GD2 [kgm2]", 36_000, "Flexibility [rad/MNm]", 0.025),
        ("Inertia [kgm2]", 9000, "Flexibility [nrad/Nm]", 25),
        ("Inertia [kgm2]", 9000, "Flexibility [1e-9 rad/Nm]", 25),
        ("Inertia [kgm2]", 9000, "Stiffness [kNm/deg]", 4e4 * math.pi / 180),
        ("Inertia [lb-in-sec2]", 9000 / 0.1129848, "Stiffness [lb-in/rad]", 4e7 / 0.1129848),
        ("WR2 [lb ft2]", 9000 / 0.04214011, "Stiffness [ft-lbf/rad]", 4e7 / 1.355818),
    ],
)
def test_units(shaftline, inertia, J, spring, K):
    table = shaftline(f"Mass;{inertia};{spring}\npropeller;{J:.9e};{K:.9e}\nmotor;{J:.9e};\n")
    assert (table.mass[0].inertia_kgm2, table.spring[0].stiffness_MNm_rad) == approx((9000, 40), rel=1e-6)


@pytest.mark.parametrize(
    ("heading", "value", "magnifier", "damping"),
    [
        ("Magnifier", 8, 8, None),
        ("Psi", math.pi / 4, 8, None),
        ("Relative damping ψ [-]", math.pi / 4, 8, None),
        ("Loss factor", 0.125, 8, None),
        ("Damping [%]", 6.25, 8, None),
        ("Damping [kNms/rad]", 2.5, None, 2500),
        ("Magnifier", 0, None, None),
    ],
)
def test_measures_of_damping(shaftline, heading, value, magnifier, damping):
    (spring,) = shaftline(f"Mass,J [kgm2],K [MNm/rad],{heading}\npropeller,9000,40,{value}\nmotor,20000,,\n").spring
    assert (spring.magnifier, spring.damping_Nms_rad) == approx((magnifier, damping))


@pytest.mark.parametrize(
    ("heading", "cells", "typed"),
    [
        ("Speed ratio", (1, 1, 0.25, 0.25), {}),
        ("Gear ratio", ("", 4, "", ""), {}),
        ("Remark", ("",) * 4, {"gear_mesh": [{"pinion": "pinion", "wheel": "wheel", "ratio": 4}]}),
    ],
)
def test_a_gear_in_a_table_that_starts_at_the_engine(shaftline, heading, cells, typed):
    rows = ("motor,1000,2", "pinion,0,", "wheel,0,32", "propeller,8000,")
    text = "".join(f"{row},{cell}\n" for row, cell in zip(rows, cells, strict=True))
    table = shaftline(f"Mass,Inertia [kgm2],Stiffness [MNm/rad],{heading}\n{text}", **typed)
    # At the propeller's speed the motor has 16,000 kg m2, and two springs of 32 MNm/rad lie in series.
    assert hertz(table) == approx([math.sqrt(16e6 * (1 / 16_000 + 1 / 8000)) / math.tau], rel=1e-6)


@pytest.mark.usefixtures("few_starts")
def test_a_node_of_no_inertia_changes_no_torque(tmp_path):
    typed = two_masses(9, magnifier=30)
    K = 2 * typed["spring"][0]["stiffness_MNm_rad"]
    (tmp_path / "line.csv").write_text(f"{PLAIN}propeller,1e4,aft,{K},30\nflange,0,fore,{K},30\nmotor,3e4,,,\n")
    ours, theirs = (assessed(t)[1].parts.shaftline for t in ({"table": tmp_path / "line.csv", "engine": MOTOR}, typed))
    assert [mode.frequency_Hz for mode in ours.modes] == approx([9])
    assert [torque.Q_peak_kNm for torque in ours.torques.values()] == approx(
        [theirs.torques["shaft"].Q_peak_kNm] * 2, rel=1e-4
    )


def test_a_listing_with_springs_between_the_masses_and_repeated_names(shaftline):
    rows = "Cylinder,100,,,\n,,Crank,90,50\nCylinder,100,,,\n,,Crank,90,50\nFlywheel,900,,rigid,\nFlange,50,Shaft,30,\n"
    table = shaftline(f"{PLAIN}{rows}Propeller + water,8000,,0,\nTotal,9150,,,\n")
    assert [(mass.name, mass.inertia_kgm2) for mass in table.mass[1:]] == [
        ("Cylinder 2", 100),
        ("Flywheel", 950),
        ("propeller", 8000),
    ]
    assert [(spring.name, *spring.between) for spring in table.spring[1:]] == [
        ("Crank 2", "Cylinder 2", "Flywheel"),
        ("Shaft", "Flywheel", "propeller"),
    ]
    assert all(words in " ".join(table.table_warnings) for words in ("total", "the propeller", "rigidly joined"))


def test_an_elastic_mesh_has_its_stiffness_at_its_rows_speed(shaftline):
    table = shaftline("Mass,J [kgm2],rpm,K [MNm/rad]\npropeller,8000,150,16\nmotor,1000,600,\n")
    assert hertz(table) == approx([math.sqrt(16e6 * (1 / 16_000 + 1 / 8000)) / math.tau])


def test_typed_keys_add_to_a_row_and_a_copy_reads_its_own_table(tmp_path):
    for name, K in (("a.csv", 40), ("b.csv", 50)):
        (tmp_path / name).write_text(f"{PLAIN}propeller,9000,shaft,{K},180\nmotor,20000,,,\n")
    typed = [{"name": "shaft", "vibratory_torque_kNm": 12, "damping_Nms_rad": 900}]
    case = bladefea.make_case(case_data({"table": tmp_path / "a.csv", "spring": typed}), REFERENCE)
    given = pickle.loads(pickle.dumps(case)).given()
    assert given["shaftline"] == {"table": tmp_path / "a.csv", "spring": tuple(typed)}
    given["shaftline"]["table"] = tmp_path / "b.csv"
    (spring,) = bladefea.make_case(given).shaftline.spring
    assert (spring.stiffness_MNm_rad, spring.vibratory_torque_kNm, spring.magnifier) == (50, 12, None)


def test_an_unused_column_is_named_in_the_result(tmp_path):
    (tmp_path / "line.csv").write_text("Mass,J [kgm2],K [MNm/rad],Dmpg\npropeller,9000,400,5\nmotor,20000,,\n")
    data = case_data({"table": tmp_path / "line.csv", "engine": MOTOR, "method": "simple"})
    result = bladefea.check(bladefea.make_case(data, REFERENCE), only="shaft")
    assert "line.csv: these columns are not used: 'Dmpg'." in result.warnings
    assert "line.csv" in result.provenance.sha256


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Mass,Inertia,Stiffness [MNm/rad]\npropeller,9000,40\nmotor,2e4,\n", "'Inertia' has no unit"),
        ("Mass,Inertia [kg],Stiffness [MNm/rad]\npropeller,9000,40\nmotor,2e4,\n", "the unit 'kg'"),
        ("Mass,Inertia [kgm2]\npropeller,9000\nmotor,2e4\n", "no column for the stiffness"),
        (f"{PLAIN}propeller,9000,,,\nmotor,2e4,shaft,40,\n", "row 3: this spring leads to no mass"),
        (f"{PLAIN}propeller,9000,a,40,\nflange,,b,40,\nmotor,2e4,,,\n", "row 3: 'flange' has no inertia"),
        (f"{PLAIN}propeller,9000,a,40,\nflange,,,,\nmotor,2e4,,,\n", "row 3: 'flange' has no inertia"),
        (f"{PLAIN}propeller,9000,a,,180\nmotor,2e4,,,\n", "row 2: the spring has no stiffness"),
        (f"{PLAIN}propeller,9000,a,4e7,\nmotor,2e4,,,\n", "row 2: stiffness_MNm_rad is"),
        (f"{PLAIN}propeller,9000,a,4O,\nmotor,2e4,,,\n", "row 2, column 'Stiffness"),
        ("Mass;J [kgm2];K [MNm/rad]\npropeller;9.200;0.45\nflange;42;5,5\nmotor;90;\n", "may mean 9.2 or 9200"),
        (f"{PLAIN}screw,9000,a,40,\nmotor,2e4,,,\n", "must be called propeller"),
        ("Mass,J [kgm2],K [MNm/rad],To\npropeller,9000,40,motr\nmotor,2e4,,\n", "Did you mean 'motor'"),
        ("Mass,J [kgm2],K [MNm/rad],Psi,Magnifier\npropeller,9000,40,1,30\nmotor,2e4,,,\n", "two columns give the"),
        ("Mass,J [kgm2],K [MNm/rad],Ratio\npropeller,9e3,40,1\na,1,,1\nb,1,5,4\nc,1,5,4\nmotor,9,,4\n", "Speed ratio"),
        ("Mass,J [kgm2],K [MNm/rad],Speed ratio\npropeller,9000,40,1\nmotor,2e4,,\n", "'motor' has no speed"),
    ],
)
def test_faulty_tables(shaftline, text, words):
    with pytest.raises(InputError, match=words):
        shaftline(text)
