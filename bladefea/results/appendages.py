"""The ice loads on appendages and machinery."""

from bladefea.results.model import Model
from bladefea.working import Step


class AppendageTrace(Model):
    """How one load came about. The last of its steps gives the load, and `checked_by` is the id of its check."""

    what: str
    clause: str
    inputs: dict[str, float]
    title: str = ""
    checked_by: str | None = None
    steps: tuple[Step, ...] = ()


class AppendagesResult(Model):
    """Both are by the load's key, which ends in its unit, such as "rudder_LC1_kN"."""

    loads: dict[str, float]
    load_trace: dict[str, AppendageTrace]
