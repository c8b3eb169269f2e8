import pytest
from cases import EXAMPLES

import bladefea
from bladefea import stages


def test_a_long_simulation_tells_how_far_it_has_come(monkeypatch):
    class Stop(Exception):
        pass

    shares = []

    def listen(line):
        if isinstance(line, stages.Estimate):
            assert "simulating the shaft line, round 1 of 3" in line and line.endswith(" left")
            shares.append(line.share)
            if len(shares) == 3:
                raise Stop

    monkeypatch.setattr(stages, "_QUIET_S", 0)
    monkeypatch.setattr(stages, "_ESTIMATE_EVERY_S", 0)
    with pytest.raises(Stop):
        bladefea.check(EXAMPLES / "propulsion-line" / "case.toml", only="shaft", progress=listen)
    assert 0 < shares[0] < shares[1] < shares[2] < 1
