import numpy as np
import pytest

from bladefea.errors import InputError
from bladefea.monitoring import logs

TIME, TORQUE = np.arange(5) / 4, np.array([350.5, 1200, -40, 0, 7])
PAIRS = np.column_stack([TIME, TORQUE])


def read(path, rate_Hz=None):
    pieces = list(logs.read_log(path, rate_Hz))
    return np.concatenate([np.column_stack([piece.time_s, piece.torque_kNm]) for piece in pieces])


@pytest.fixture(autouse=True)
def _small_pieces(monkeypatch):
    monkeypatch.setattr(logs, "PIECE", 2)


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
    save(tmp_path / "named.npz", torque_kNm=TORQUE, time_s=TIME, rpm=TIME)
    save(tmp_path / "plain.npz", PAIRS.T.copy())
    assert read(tmp_path / "named.npz").tolist() == read(tmp_path / "plain.npz").tolist() == PAIRS.tolist()


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (TORQUE, "sample_rate_Hz"),
        (np.zeros((5, 3)), "two columns"),
        (PAIRS.astype(complex), "real numbers"),
        (PAIRS.astype(object), "plain numbers"),
        (np.rec.fromarrays([TIME, TORQUE], names="time_s,torque_Nm"), "torque_kNm"),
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
    assert read(tmp_path / "log.csv") == pytest.approx(PAIRS[:2])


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
    ],
)
def test_tables_that_are_refused(tmp_path, text, words):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "log.csv")
