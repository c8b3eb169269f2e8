import pytest

from bladefea.assess.shaft import starts, time_domain


@pytest.fixture
def few_starts(monkeypatch):
    """Cuts the search for the worst start short, for a test that is about something else."""
    monkeypatch.setattr(time_domain, "ROUND_SHARES", ())
    monkeypatch.setattr(starts, "_FIRST_SPACING", 20)
    monkeypatch.setattr(starts, "_NEAR_SHARP", ())
