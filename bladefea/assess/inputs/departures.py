"""The inputs that need approval, as far as the case and its rule loads show them.

A group adds those whose rule value only it works out, by `Findings(needs_approval=...)`.
"""

from bladefea.approval import Departure, if_above
from bladefea.assess.ice import IceLoads
from bladefea.case.schema import Case
from bladefea.geometry.blade import Blade
from bladefea.materials import Material, material


def departures(case: Case, blade: Blade, alloy: Material, ice: IceLoads | None) -> list[Departure]:
    table = case.material
    if table.name is None:
        return []
    least = material(table.name)
    return [
        *if_above("material.yield_MPa", table.yield_MPa, least.yield_MPa, "VTT 2021 Table 6"),
        *if_above("material.tensile_MPa", table.tensile_MPa, least.tensile_MPa, "VTT 2021 Table 6"),
    ]
