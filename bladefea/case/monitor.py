"""The case file's [monitor] table."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bladefea.case.base import SMALLEST, Positive, Table, word
from bladefea.case.shaft_model import Name
from bladefea.fatigue.curves import KNEE_CYCLES, knee_MPa

_PURCELL = "Purcell et al., Table 1"
# Rounded constants leave a small step where the two lines meet. A larger step than this share is a wrong number.
_MAX_MISMATCH = 0.2
# A knee outside 0.1 to 10,000 MPa shows that K was given for another unit, or not as its logarithm.
_MIN_LOG_KNEE_MPA = -1
_MAX_LOG_KNEE_MPA = 4
# E / (2 (1 + nu)) with 206 GPa and 0.3, rounded up, which gives the larger torque.
_STEEL_SHEAR_MODULUS_GPA = 80.0


class CurveTable(Table):
    m1: float = Field(ge=1, le=40, description="the slope up to 3e6 cycles")
    log_k1: float = Field(gt=0, le=200, description="log10 of K1 in N = K1 tau^-m1, with the amplitude tau in MPa")
    m2: float = Field(ge=1, le=300, description="the slope beyond 3e6 cycles")
    log_k2: float = Field(gt=0, le=1000, description="log10 of K2 in N = K2 tau^-m2")

    @property
    def mismatch(self) -> float:
        """How far apart the two lines are at 3e6 cycles, as a share of the higher stress."""
        low, high = sorted((knee_MPa(self.m1, self.log_k1), knee_MPa(self.m2, self.log_k2)))
        return 1 - low / high

    @model_validator(mode="after")
    def _lines_meet(self) -> Self:
        for line, m, log_k in ((1, self.m1, self.log_k1), (2, self.m2, self.log_k2)):
            log_knee_MPa = (log_k - math.log10(KNEE_CYCLES)) / m
            if not _MIN_LOG_KNEE_MPA <= log_knee_MPa <= _MAX_LOG_KNEE_MPA:
                raise ValueError(
                    f"m{line} and log_k{line} give no likely stress at 3e6 cycles. "
                    "Give log10 of K for the shear stress amplitude in MPa"
                )
        if self.mismatch > _MAX_MISMATCH:
            raise ValueError(
                f"the slopes must meet at 3e6 cycles, but give {knee_MPa(self.m1, self.log_k1):.4g} and "
                f"{knee_MPa(self.m2, self.log_k2):.4g} MPa there. Check all four numbers"
            )
        return self


class RoundSection(Table):
    diameter_mm: float = Field(ge=SMALLEST, le=3000, description="the shaft's outer diameter")
    bore_mm: float = Field(0.0, ge=0, description="a solid shaft")
    prior_damage: float = Field(0.0, ge=0, le=100, description="no damage from before the logs")

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        if self.bore_mm >= self.diameter_mm:
            raise ValueError("bore_mm must be less than diameter_mm")
        return self


class SectionTable(RoundSection):
    name: Name = Field(description="a name for the section")
    spring: Name = Field(description="the name of the [[shaftline.spring]] that it lies in")
    sn_curve: CurveTable | None = None


Deviation = Annotated[float, Field(ge=0, le=0.5)]


class UncertaintyTable(Table):
    inverse: Deviation = Field(0.05, description=_PURCELL)
    model: Deviation = Field(0.05, description=_PURCELL)
    sn_curve: Deviation = Field(0.02, description=_PURCELL)
    miner: Deviation = Field(0.15, description=_PURCELL)
    correlation: float = Field(
        1.0, ge=0, le=1, description="one gauge and one model err alike in every event, which gives the widest spread"
    )
    samples: int = Field(200_000, ge=1000, le=5_000_000, description="of the Monte Carlo simulation")
    seed: int = Field(0, ge=0, description="of the Monte Carlo simulation")


def _column(value: object) -> object:
    is_name = isinstance(value, str) and value.strip()
    if not (is_name or (type(value) is int and value >= 1)):
        raise ValueError('must be a heading in quotes, such as "Torque PS", or the number of a column, from 1')
    return value


def _columns(value: object) -> object:
    if not isinstance(value, tuple):
        return _column(value)
    if not 1 <= len(value) <= 3:
        raise ValueError('must list the date and then the time, as in ["Date", "Time"]')
    return tuple(map(_column, value))


ColumnKey = Annotated[str | int, BeforeValidator(_column)]
UnitName = Annotated[str, Field(min_length=1, max_length=20)]


class MonitorTable(RoundSection):
    sn_curve: CurveTable = Field(description="{m1, log_k1, m2, log_k2}")
    event_range_kNm: Positive | None = None
    missing_value_kNm: float | None = None
    sample_rate_Hz: Annotated[float, Field(ge=1e-3, le=1e6)] | None = None
    torque_column: ColumnKey | None = None
    speed_column: ColumnKey | None = None
    time_column: Annotated[str | int | tuple[str | int, ...], BeforeValidator(_columns)] | None = None
    torque_unit: UnitName | None = None
    speed_unit: UnitName | None = None
    time_unit: UnitName | None = None
    strain: Annotated[Literal["one-gauge", "shear", "full-bridge"], word()] | None = None
    shear_modulus_GPa: Annotated[float, Field(ge=1, le=300)] | None = None
    speed_mass: Name | None = None
    hours_per_year: Annotated[float, Field(gt=0, le=8784)] | None = None
    gauge_spring: Name | None = None
    rpm: Annotated[float, Field(ge=10, le=20000)] | None = None
    power_kW: Positive | None = None
    drive_torque: Annotated[Literal["governed", "constant"], word()] | None = None
    section: tuple[SectionTable, ...] = Field((), max_length=20)
    uncertainty: UncertaintyTable = Field(default_factory=UncertaintyTable)

    @property
    def time_columns(self) -> tuple[str | int, ...]:
        """The columns that add up to the time, if the case names them."""
        if self.time_column is None:
            return ()
        return self.time_column if isinstance(self.time_column, tuple) else (self.time_column,)

    @property
    def modulus_GPa(self) -> float:
        """The shaft's shear modulus, for a log of strains."""
        return self.shear_modulus_GPa or _STEEL_SHEAR_MODULUS_GPA

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = ["gauge", *(section.name.lower() for section in self.section)]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two sections are called '{twice[0]}'. Give each its own name")
        return self
