"""What the drive is taken to do during an ice event, if the log holds no speed that shows it."""

import math

from bladefea.assess.shaft.lumped import make_drive
from bladefea.case.base import defaults_used
from bladefea.case.monitor import MonitorTable
from bladefea.case.propeller import PropellerTable
from bladefea.case.shaft_model import EngineTable
from bladefea.checks import Assumption
from bladefea.errors import InputError
from bladefea.monitoring.pace import USUAL_BLADES
from bladefea.shaftline.drive import Drive
from bladefea.shaftline.model import LumpedModel

# The drive lies beyond the gauge if the gauge carries all its torque, to within rounding.
_WHOLE_SHARE = 0.999


def event_drive(
    table: MonitorTable,
    engine: EngineTable,
    propeller: PropellerTable | None,
    model: LumpedModel,
    gauge: int,
    rpm: float | None,
) -> tuple[Drive | None, list[Assumption]]:
    """The drive of [shaftline.engine], or None for a constant torque. An InputError's message starts with the key."""
    power_kW = table.power_kW or (propeller.power_kW if propeller else None)
    beyond = model.static_torques_Nm(model.drive_shares())[gauge] * model.speed_ratios()[gauge] > _WHOLE_SHARE
    needs = {"monitor.rpm": rpm, "monitor.power_kW": power_kW, "shaftline.engine.masses beyond the gauge": beyond}
    lacks = " and ".join(key for key, given in needs.items() if not given)
    if table.drive_torque == "constant":
        return None, []
    if not (rpm and power_kW and beyond):
        if table.drive_torque:
            raise InputError(f'monitor.drive_torque = "governed" needs {lacks}. Add what is missing.')
        return None, [Assumption("monitor.drive_torque", "constant", f"a governed drive needs {lacks}")]

    is_diesel = propeller.drive == "diesel" if propeller and propeller.drive else engine.strokes is not None
    blades = propeller.blades if propeller and propeller.blades else USUAL_BLADES
    drive = make_drive(engine, model, propeller.rpm if propeller else rpm, power_kW, blades=blades, diesel=is_diesel)
    if not drive.limit_Nm(rpm * math.pi / 30) > 0:
        raise InputError("shaftline.engine.torque_percent is 0 at the propeller's speed. Check the curve.")
    names = ["governor_band_percent", "governor_reset_s", *(["turbocharged"] if is_diesel else [])]
    assumptions = defaults_used(engine, "shaftline.engine", *names)
    if table.drive_torque is None:
        assumptions.append(Assumption("monitor.drive_torque", "governed", "as [shaftline.engine] describes it"))
    if engine.max_torque_percent is None and engine.torque_percent is None:
        assumptions.append(Assumption("shaftline.engine.max_torque_percent", 100, "no overload"))
    if engine.speed_filter_s is None:
        assumptions.append(Assumption("shaftline.engine.speed_filter_s", drive.filter_s, "about one blade passage"))
    return drive, assumptions
