"""The ice class and its design loads."""

from pydantic import Field

from bladefea.checks import Quantity
from bladefea.results.model import Model
from bladefea.rules.ice_classes import ICE_CLASSES
from bladefea.rules.rule_sets import Rules
from bladefea.working import Step


class Ice(Model):
    """`class_` is the key `class`. A propeller of class IB or IC can be `designed_as` IA."""

    class_: str = Field(alias="class")
    designed_as: str
    rules: Rules

    def ur_i3(self, clause: str) -> str:
        """Cites what UR I3 has under this number. A Baltic class cites its own rules."""
        return ICE_CLASSES[self.class_].ur_i3(clause)


class Loads(Model):
    """The rule loads on the propeller. Those by FE are there only if the blade was solved.

    A case without a blade has no `Q_smax_kNm`, `F_ex_kN` and `Q_sex_kNm`.
    """

    F_b_kN: float
    F_f_kN: float
    N_ice: float
    N_ice_rule: float | None = None
    N_ice_corrected: float | None = None
    N_ice_as_printed: float | None = None
    T_b_kN: float
    T_f_kN: float
    T_bollard_kN: float | None = None
    Q_max_kNm: float
    Q_smax_kNm: float | None = None
    F_ex_kN: float | None = None
    Q_sex_kNm: float | None = None
    F_ex_given_kN: float | None = None
    Q_sex_given_kNm: float | None = None
    F_ex_fe_kN: float | None = None
    Q_sex_fe_kNm: float | None = None
    F_ex_plastic_kN: float | None = None


class LoadsWithoutIce(Model):
    """What `loads` holds for a case that has no ice class."""

    F_ex_plastic_kN: float | None = None


class LoadTrace(Model):
    """How one load came about. The last of its steps gives the load."""

    clause: str
    inputs: dict[str, float]
    title: str = ""
    steps: tuple[Step, ...] = ()

    @classmethod
    def of(cls, load: Quantity) -> "LoadTrace":
        return cls(clause=load.clause, inputs=load.inputs, title=load.title, steps=load.steps)


class PyramidEntry(Model):
    """The blade force at which a part yields, and the blade failure load that the part is held against."""

    part: str
    yield_load_kN: float
    F_ex_kN: float

    @property
    def ratio(self) -> float:
        return self.yield_load_kN / self.F_ex_kN
