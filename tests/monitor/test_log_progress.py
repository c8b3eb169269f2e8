import gzip
import tomllib

import numpy as np
import pytest
from torque_logs import CASE_TEXT

from bladefea.case.read import monitor_case
from bladefea.monitoring.logs import read_log
from bladefea.tables import read


@pytest.mark.parametrize("form", ["utf-8", "utf-16", "gzip", "npy"])
def test_the_share_that_is_read_follows_the_rows(tmp_path, monkeypatch, form):
    monkeypatch.setattr(read, "_CHUNK_CELLS", 20_000)
    count = 600_000 if form == "npy" else 60_000
    log = np.column_stack([np.arange(count) / 1000, np.random.default_rng(1).uniform(100, 900, count)])
    path = tmp_path / ("log.npy" if form == "npy" else "log.csv")
    if form == "npy":
        np.save(path, log)
    else:
        text = "time_s,torque_kNm\r\n" + "".join(f"{time:07.3f},{torque:.9f}\r\n" for time, torque in log)
        path.write_bytes(gzip.compress(text.encode(), 1) if form == "gzip" else text.encode(form))
    pieces = list(read_log(path, monitor_case(tomllib.loads(CASE_TEXT)).monitor, lambda _: None))
    assert len(pieces) > 2
    # A packed file is read ahead by a buffer.
    expected = pytest.approx([piece.rows[-1] / count for piece in pieces], abs=0.25 if form == "gzip" else 0.01)
    assert [piece.share_read for piece in pieces] == expected
