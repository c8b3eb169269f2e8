import bz2
import gzip
import lzma
import sys
import zipfile
from datetime import datetime, timedelta

import h5py
import nptdms
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from scipy.io import savemat
from torque_logs import bursts, case, expected_damage

from bladefea import monitor
from bladefea.case.read import monitor_case
from bladefea.errors import InputError
from bladefea.monitoring.logs import channels, read_log

TIME, TORQUE = np.arange(5) / 4, np.array([350.5, 1200, -40, 0, 7])
SPEED = np.array([150.0, 149, 140, 145, 151])
PAIRS = np.column_stack([TIME, TORQUE])


def pieces(path, **keys):
    findings = []
    found = list(read_log(path, monitor_case(case(**keys)).monitor, findings.append, wants_speed=True))
    return found, " ".join(warning for entry in findings for warning in entry.warnings)


def read(path, rate_Hz=None, **keys):
    """The columns time and torque, and the speed if there is one."""
    found, _ = pieces(path, sample_rate_Hz=rate_Hz, **keys)
    names = ["time_s", "torque_kNm", *(["speed_rpm"] if found[0].speed_rpm is not None else [])]
    return np.column_stack([np.concatenate([getattr(piece, name) for piece in found]) for name in names])


def from_start(rows):
    return np.column_stack([rows[:, 0] - rows[0, 0], rows[:, 1:]])


def text_log(folder, head, row):
    """`row` is a format with the time t, the torque q, the speed n and the date d. Midnight comes after two rows."""
    start = datetime(2025, 1, 31, 23, 59, 59, 500_000)
    samples = zip(TIME, TORQUE, SPEED, strict=True)
    lines = [row(t, q, n, start + timedelta(seconds=t)) for t, q, n in samples]
    (folder / "log.csv").write_text(head + "".join(f"{line}\n" for line in lines), encoding="utf-8")
    return folder / "log.csv"


@pytest.fixture(autouse=True)
def _small_pieces(monkeypatch):
    monkeypatch.setattr(channels, "PIECE", 2)


@pytest.mark.parametrize(
    "array",
    [
        PAIRS,
        PAIRS.T,
        np.asfortranarray(PAIRS),
        np.ascontiguousarray(PAIRS.T),
        PAIRS.astype(">f4"),
        np.rec.fromarrays([TORQUE, TIME], names="torque_kNm,time_s"),
        TORQUE,
    ],
)
def test_numpy_layouts(tmp_path, array):
    np.save(tmp_path / "log.npy", array)
    assert read(tmp_path / "log.npy", 4).tolist() == PAIRS.tolist()


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_numpy_archives(tmp_path, save):
    save(tmp_path / "named.npz", torque_kNm=TORQUE, time_s=TIME, thrust=TIME)
    save(tmp_path / "plain.npz", PAIRS.T.copy())
    assert read(tmp_path / "named.npz").tolist() == read(tmp_path / "plain.npz").tolist() == PAIRS.tolist()


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (TORQUE, "sample_rate_Hz"),
        (np.zeros((5, 3)), "two columns"),
        (PAIRS.astype(complex), "real numbers"),
        (PAIRS.astype(object), "plain numbers"),
        (np.rec.fromarrays([TIME, TORQUE], names="time_s,torque"), "torque_kNm"),
    ],
)
def test_numpy_logs_that_are_refused(tmp_path, array, words):
    np.save(tmp_path / "log.npy", array)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "log.npy")


@pytest.mark.parametrize("name", ["log.npy", "log.npz"])
@pytest.mark.parametrize("size", [0, 20, -8])
def test_files_cut_short(tmp_path, name, size):
    path = tmp_path / name
    (np.save if name == "log.npy" else np.savez)(path, PAIRS)
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(InputError, match="cut short"):
        read(path)


def test_a_table_from_a_european_spreadsheet(tmp_path):
    text = "Voyage 12\r\n\r\nrpm;Shaft torque [Nm];Time [ms]\r\n150;350500,0;0\r\n150;1200000,0;250\r\n"
    (tmp_path / "log.csv").write_bytes(text.encode("utf-16"))
    assert read(tmp_path / "log.csv")[:, :2] == approx(PAIRS[:2])


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "---", "-inf"])
def test_cells_without_a_value(tmp_path, cell):
    (tmp_path / "log.csv").write_text(f"time_s,torque_kNm\n0,1.5\n1,{cell}\n2,3\n")
    assert np.isnan(read(tmp_path / "log.csv")[:, 1]).tolist() == [False, True, False]


def test_timestamps(tmp_path):
    rows = "2025-01-31 23:59:59.75,1\n2025-02-01T00:00:00Z,2\n2025-02-01T02:00:00.25+02:00,3\n"
    (tmp_path / "log.csv").write_text("timestamp,torque_kNm\n" + rows)
    assert np.diff(read(tmp_path / "log.csv")[:, 0]).tolist() == [0.25, 0.25]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time_s,torque\n0,1\n1,2\n", "unit"),
        ("time_s,torque_kNm\n0,1\n1,1O0\n2,3\n", "row 3"),
        ("time_s,speed\n0,1\n1,2\n", "torque"),
        ("time,torque_kNm\n2025-01-31 10:00:00,1\n2025-01-32 10:00:00,2\n", "row 3"),
        ("time,torque_kNm\n30:15.3,1\n30:15.4,2\n", "not a time like"),
        ("time_s,torque [kN]\n0,1\n1,2\n", "does not fit"),
        ("time_s,Torque limit [kNm]\n0,1\n1,2\n", "torque_column"),
        ("0,1\n1,2\n", "torque_unit"),
        ("torque_kNm\n1\n2\n", "sample_rate_Hz"),
    ],
)
def test_tables_that_are_refused(tmp_path, text, words):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "log.csv")


TWO_SHAFTS = "Time (s),Torque PS (kNm),Torque SB (kNm),Speed PS (rpm),Speed SB (rpm)\n"
# A foot-pound is 1.3558179483 Nm (NIST Special Publication 811).
FOOT_POUNDS = 1e3 / 1.3558179483


def comma(text):
    return text.replace(".", ",")


FORMS = {
    "day first": ("time;torque [kNm]\n", lambda t, q, n, d: f"{d:%d.%m.%Y %H:%M:%S.%f};{q}", {}),
    "day first, slashes": ("Time,Torque (kN m)\n", lambda t, q, n, d: f"{d:%d/%m/%y %H:%M:%S.%f},{q}", {}),
    "American": ("Date Time,Torque kN-m\n", lambda t, q, n, d: f"{d:%m/%d/%Y %I:%M:%S.%f %p},{q}", {}),
    "named month": ("Time\tTorque [kN·m]\n", lambda t, q, n, d: f"{d:%d-%b-%Y %H:%M:%S.%f}\t{q}", {}),
    "date and time": (
        "Datum;Uhrzeit;Drehmoment [kNm]\n",
        lambda t, q, n, d: f"{d:%d.%m.%Y};" + comma(f"{d:%H:%M:%S.%f};{q}"),
        {},
    ),
    "date and time by key": (
        "Day,Clock,M1 [kNm]\n",
        lambda t, q, n, d: f"{d:%Y%m%d},{d:%H:%M:%S.%f},{q}",
        {"time_column": ["Day", "Clock"], "torque_column": "m1"},
    ),
    "milliseconds apart": (
        "Date,Time,Part [ms],Torque [kNm]\n",
        lambda t, q, n, d: f"{d:%Y/%m/%d},{d:%H:%M:%S},{d.microsecond // 1000},{q}",
        {"time_column": ["Date", "Time", "Part"]},
    ),
    "time of day": ("Time,Torque [kNm]\n", lambda t, q, n, d: f"{d:%H:%M:%S.%f},{q}", {}),
    "stamp and seconds": ("Timestamp,Elapsed [s],Torque [kNm]\n", lambda t, q, n, d: f"{d:%F %T},{t},{q}", {}),
    "running hours": ("Time,Run time [h],Q [kNm]\n", lambda t, q, n, d: f"{d:%F %T.%f},512,{q}", {}),
    "since 1970": ("timestamp,ShaftTorque_kNm\n", lambda t, q, n, d: f"{1_738_000_000_000 + int(1e3 * t)},{q}", {}),
    "no time": ("Sample,Torque [kNm]\n", lambda t, q, n, d: f"{4 * t:.0f},{q}", {"rate_Hz": 4}),
    "torque alone": ("Torque [kNm]\n", lambda t, q, n, d: comma(f"{q}"), {"rate_Hz": 4}),
    "foot-pounds": ("time_s,torque_ft_lb\n", lambda t, q, n, d: f"{t},{q * FOOT_POUNDS}", {}),
    "row of units": ("Time,Torque,Oil,Air\ns,lbf-ft,degC,degC\n", lambda t, q, n, d: f"{t},{q * FOOT_POUNDS},4,5", {}),
    "no headings": ("", lambda t, q, n, d: f"{t} {1e3 * q}", {"torque_unit": "Nm", "time_unit": "s"}),
    "by number": (
        "# rig 2\n",
        lambda t, q, n, d: f"{n},{q},{t}",
        {"torque_column": 2, "time_column": 3, "torque_unit": "kNm"},
    ),
    "unknown headings": (
        "Logger 7\nA;B;C\n",
        lambda t, q, n, d: f"{t};{n};{q}",
        {"torque_column": 3, "time_column": 1, "torque_unit": "kNm"},
    ),
    "unit alone": ("Time [s],CH1 [V],CH2 [kNm]\n", lambda t, q, n, d: f"{t},1,{q}", {}),
    "one of two shafts": (TWO_SHAFTS, lambda t, q, n, d: f"{t},1,{q},{n},{n}", {"torque_column": "Torque SB"}),
    "spaced": ("  Time [s]   Torque PS [kNm]\n", lambda t, q, n, d: f"{t:8.3f} {q:12.1f}", {}),
    "closing separator": ("Time [s];Torque 1 [kNm];\n", lambda t, q, n, d: f"{t};{q};", {}),
    "TOA5": (
        '"TOA5","A","CR6","1"\n"TIMESTAMP","RECORD","Torque","Batt"\n"TS","RN","kNm","Volts"\n"","","Smp","Smp"\n',
        lambda t, q, n, d: f'"{d:%F %T.%f}",{4 * t:.0f},{q},12.5',
        {},
    ),
    "LabVIEW": (
        "LabVIEW Measurement\t\nDate\t2025/01/31\nTime\t23:59:59.5\n***End_of_Header***\n\nX_Value\tTorque\tComment\n",
        lambda t, q, n, d: f"{t}\t{q}",
        {"torque_unit": "kNm"},
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_forms_of_text(tmp_path, name):
    head, row, keys = FORMS[name]
    assert from_start(read(text_log(tmp_path, head, row), **keys)) == approx(PAIRS, abs=1e-6)


def test_two_shafts_ask_which_column(tmp_path):
    path = text_log(tmp_path, TWO_SHAFTS, lambda t, q, n, d: f"{t},1,{q},1,{n}")
    with pytest.raises(InputError, match=r"which torque column.*'Torque PS \(kNm\)'.*'Torque SB.*torque_column ="):
        read(path)
    assert "speed_column" in pieces(path, torque_column="torque sb")[1]
    assert read(path, torque_column=3, speed_column="Speed SB")[:, 1:].T.tolist() == [[*TORQUE], [*SPEED]]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"torque_column": "Torque CL"}, "the log has 'Time \\(s\\)' \\(1\\)"),
        ({"torque_column": 9}, "is 9, but"),
        ({"torque_column": 0}, "number of a column, from 1"),
        ({"torque_column": 2, "speed_column": 2}, "chosen twice"),
        ({"torque_column": 2, "torque_unit": "Nm"}, "is in kNm, but"),
        ({"torque_column": 2, "time_unit": "weeks"}, "no unit of time"),
        ({"torque_column": 4}, "does not fit a torque"),
    ],
)
def test_wrong_keys(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        read(text_log(tmp_path, TWO_SHAFTS, lambda t, q, n, d: f"{t},1,{q},1,{n}"), **keys)


@pytest.mark.parametrize(
    ("heading", "columns"), [("rpm", 3), ("Speed [kn]", 2), ("Engine speed [rpm]", 2), ("n [1/min]", 3)]
)
def test_only_the_shafts_own_speed_is_taken_unasked(tmp_path, heading, columns):
    path = text_log(tmp_path, f"time_s,torque_kNm,{heading}\n", lambda t, q, n, d: f"{t},{q},{n}")
    assert read(path).shape[1] == columns


@pytest.mark.parametrize(("first", "second"), [("01/02/2025", "02/02/2025"), ("01/02/2025", "01/03/2025")])
def test_midnight_tells_the_day_from_the_month(tmp_path, first, second):
    (tmp_path / "log.csv").write_text(f"Time,Torque [kNm]\n{first} 23:59:59,1\n{second} 00:00:00,2\n")
    assert np.diff(read(tmp_path / "log.csv")[:, 0]) == 1


def test_a_faulty_speed_stops_the_count_only_if_the_case_names_it(tmp_path):
    path = text_log(tmp_path, "time_s,torque_kNm,rpm\n", lambda t, q, n, d: f"{t},{q},stopped")
    assert "is not used" in pieces(path)[1]
    with pytest.raises(InputError, match="row 2"):
        read(path, speed_column="rpm")


def test_a_date_that_may_be_read_either_way_gets_a_warning(tmp_path):
    (tmp_path / "log.csv").write_text("Time,Torque [kNm]\n02/01/1970 00:00:00,1\n02/01/1970 00:00:01,2\n")
    (piece,), warnings = pieces(tmp_path / "log.csv")
    assert piece.time_s[0] == 86_400
    assert "day first" in warnings


@pytest.mark.parametrize(("strain", "per_shear"), [(None, 0.5), ("shear", 1), ("full-bridge", 2)])
def test_microstrain(tmp_path, strain, per_shear):
    # The shear strain is T r / (G J), with J = pi (0.4^4 - 0.1^4) / 32 = 2.50346e-3 m4.
    microstrain = per_shear * 1e3 * 0.2 / (81e9 * 2.50346e-3) * 1e6
    path = text_log(tmp_path, "Time [s],Gauge 1 [µε]\n", lambda t, q, n, d: f"{t},{q * microstrain}")
    keys = {"bore_mm": 100, "shear_modulus_GPa": 81, "strain": strain}
    assert read(path, **keys) == approx(PAIRS, rel=1e-5)
    assert ("45 degrees" in pieces(path, **keys)[1]) == (strain is None)


def test_the_marker_for_no_value_is_as_the_logger_writes_it(tmp_path):
    (tmp_path / "log.csv").write_text("time_s,torque [ft-lb]\n0,5\n1,-9999\n")
    assert np.isnan(read(tmp_path / "log.csv", missing_value_kNm=-9999)[:, 1]).tolist() == [False, True]


def write_packed(opener):
    def write(path):
        text = text_log(path.parent, "Time [s];Torque [kNm];rpm\n", lambda t, q, n, d: f"{t};{q};{n}").read_text()
        with opener(path, "wb") as file:
            file.write(text.encode("utf-16"))

    return write


def write_zip(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(text_log(path.parent, "t [s],Q [kNm],rpm\n", lambda t, q, n, d: f"{t},{q},{n}"), "a/log.csv")


def write_tdms(path):
    timing = {"wf_increment": 0.25, "wf_start_time": np.datetime64("2025-01-31T12:00")}
    with nptdms.TdmsWriter(str(path)) as writer:
        for part in (slice(3), slice(3, None)):
            torque = nptdms.ChannelObject("Shaft", "Torque", 1e3 * TORQUE[part], timing | {"unit_string": "N-m"})
            speed = nptdms.ChannelObject("Shaft", "Speed", SPEED[part], timing | {"unit_string": "rpm"})
            writer.write_segment([torque, speed, nptdms.ChannelObject("Slow", "Time", np.zeros(1))])


def write_hdf5(path):
    with h5py.File(path, "w") as file:
        for name, values, unit in (("time", 1e3 * TIME, "ms"), ("torque", TORQUE, "kNm"), ("n", SPEED / 60, b"1/s")):
            file.create_dataset(f"run 1/{name}", data=values, compression="gzip").attrs["units"] = unit
        file["rate"] = 4


def write_mat_73(path):
    """MATLAB stores a column as a row of HDF5, behind a header of its own."""
    with h5py.File(path, "w", userblock_size=512) as file:
        file["time_s"], file["torque_kNm"], file["rpm"] = TIME[None], TORQUE[None], SPEED[:, None]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.0 MAT-file, HDF5 schema 0.05".ljust(124) + b"\0\2IM")


def frame():
    stamps = pd.Timestamp("2025-01-31", tz="Europe/Helsinki") + pd.to_timedelta(TIME, "s")
    return pd.DataFrame({"timestamp": stamps, "Torque [kNm]": TORQUE, "speed_rpm": SPEED, "mode": list("abcde")})


def write_workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "Torque PS", "rpm"])
    book.active.append(["", "", "ft-lb", ""])
    for t, q, n in zip(TIME, TORQUE, SPEED, strict=True):
        stamp = datetime(2025, 1, 31, 23, 59, 59) + timedelta(seconds=t)
        book.active.append([stamp.date(), stamp.time(), q * FOOT_POUNDS, n])
    book.create_sheet("Notes").append(["Time in port", "none"])
    book.save(path)


WRITERS = {
    "log.csv.gz": write_packed(gzip.open),
    "log.csv.bz2": write_packed(bz2.open),
    "log.csv.xz": write_packed(lzma.open),
    "log.zip": write_zip,
    "log.tdms": write_tdms,
    "log.h5": write_hdf5,
    "log73.mat": write_mat_73,
    "log.mat": lambda path: savemat(path, {"log": {"time_s": TIME, "torque_kNm": TORQUE, "rpm": SPEED}, "ship": "A"}),
    "log.parquet": lambda path: frame().to_parquet(path, row_group_size=3),
    "log.xlsx": write_workbook,
}


@pytest.mark.parametrize("name", WRITERS)
def test_kinds_of_file(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert from_start(read(tmp_path / name)) == approx(np.column_stack([PAIRS, SPEED]), abs=1e-6)


@pytest.mark.parametrize("name", sorted(WRITERS.keys() - {"log.tdms"}))
def test_half_a_file_is_refused(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match=name):
        read(path)


def test_columns_of_a_matrix(tmp_path):
    matrix = np.column_stack([SPEED, TIME, TORQUE])
    np.save(tmp_path / "log.npy", matrix)
    savemat(tmp_path / "log.mat", {"data": matrix})
    keys = {"time_column": 2, "torque_column": 3}
    assert read(tmp_path / "log.npy", **keys).tolist() == PAIRS.tolist()
    assert read(tmp_path / "log.mat", torque_unit="kNm", **keys).tolist() == PAIRS.tolist()


@pytest.mark.parametrize(("name", "module"), [("log.tdms", "nptdms"), ("log.parquet", "pyarrow.parquet")])
def test_a_missing_library_names_its_install_command(tmp_path, monkeypatch, name, module):
    WRITERS[name](tmp_path / name)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=r'pip install "bladefea\[logs\]"'):
        read(tmp_path / name)


def test_a_data_frame_with_its_times_as_the_index(monkeypatch):
    monkeypatch.setattr(channels, "PIECE", 1000)
    time, torque = bursts()
    index = pd.Timestamp("2025-01-31") + pd.to_timedelta(time, "s")
    data = pd.DataFrame({"Torque PS [Nm]": 1e3 * torque, "Torque SB [Nm]": 0.0}, index)
    result = monitor(case(torque_column="Torque PS"), data)
    assert (result.verdict, result.damage) == ("pass", approx(expected_damage(torque)))
