import time

from bladefea.cli.terminal import progress
from bladefea.stages import Estimate, Stages


def test_long_work_tells_its_time_left_and_short_work_does_not(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    lines = []
    done = Stages(lines.append).meter("50 load cases")
    for now[0], share in ((1, 0.001), (10, 0.001), (10.1, 0.002), (60, 0.1), (600, 0.95), (630, 1)):
        done(share)
    assert lines == [
        "50 load cases: 0%, about 2.8 h left",
        "50 load cases: 10%, about 9 min left",
        "50 load cases: 95%, about 32 s left",
    ]


def test_a_log_file_is_not_flooded_with_estimates(capsys):
    with progress() as announce:
        for share in (0.25, 0.5):
            announce(Estimate("sweep", share, 20))
    assert capsys.readouterr().err == "Sweep: 25%, about 60 s left...\n"
