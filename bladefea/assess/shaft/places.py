"""Whether a part sits where its kind can sit. The torque of a wrong place is no ground for a pass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from bladefea.assess.shaft.line import Line, Torque
from bladefea.assess.shaft.sections import moment_share
from bladefea.case.shaft_parts import FitTable, FlangeTable, GearTable, SectionTable, TorquePart
from bladefea.results.findings import Findings
from bladefea.shaftline.model import LumpedModel, Spring


@dataclass(frozen=True, eq=False)
class Places:
    """The design torque of each spring and station. Of a station, only the speed is known."""

    line: Line
    model: LumpedModel | None
    torques: Mapping[str, Torque]

    def torque(self, part: TorquePart) -> Torque:
        return self._at(part.at, self._objection(part))

    def flange_torque(self, flange: FlangeTable, section: SectionTable) -> Torque:
        if flange.kind == "propeller":
            return self._at(section.at, self._not_propeller_shaft(section.at))
        return self.torque(section)

    def warnings(self) -> Findings:
        """A generator's shaft can be meant, so a section in a branch is only doubted."""
        warnings = [
            f"The section '{section.name}' takes its torque from '{section.at}', a branch that does not drive the "
            "propeller. Check its key at."
            for section in self.line.table.section
            if section.kind == "intermediate" and self._in_branch(section.at)
        ]
        return Findings(warnings=warnings)

    def _at(self, place: str, objection: str) -> Torque:
        torque = self.torques[place]
        return replace(torque, objection=f"{objection}, so its key at is wrong") if objection else torque

    def _objection(self, part: TorquePart) -> str:
        match part:
            case FitTable(kind="propeller"):
                return self._not_propeller_shaft(part.at)
            case SectionTable() if part.kind == "propeller" or self._bent_by_blade(part):
                return self._not_propeller_shaft(part.at)
            case FitTable(kind="gear-wheel") | GearTable():
                return self._not_wheel_shaft(part.at)
        return ""

    def _bent_by_blade(self, section: SectionTable) -> bool:
        return section.distance_m is not None and moment_share(self.line, section) > 0

    def _not_propeller_shaft(self, place: str) -> str:
        ratio = self.torques[place].speed_ratio
        if not math.isclose(ratio, 1):
            why = f"turns at {ratio:.4g} times the propeller's speed"
        elif self._in_branch(place):
            why = "lies in a branch"
        elif self._past_the_shafts(place):
            why = "is an elastic coupling, or lies beyond one, a gear or the engine"
        else:
            return ""
        return f"this part carries the propeller's own torque, but '{place}' {why}"

    def _not_wheel_shaft(self, place: str) -> str:
        if self.model is None or place not in self.model.spring_names:
            return ""
        wheels = {mesh.wheel for mesh in self.line.table.gear_mesh}
        speeds = [mass.speed_ratio for mass in self.model.masses if mass.name in wheels]
        if not wheels or any(math.isclose(self.torques[place].speed_ratio, speed) for speed in speeds):
            return ""
        return f"this part carries a gear wheel's torque, but '{place}' is not the shaft of a wheel"

    def _in_branch(self, place: str) -> bool:
        """Whether the place is a spring through which no engine drives the propeller."""
        if self.model is None or place not in self.model.spring_names:
            return False
        driving = (mass.node for mass in self.model.masses if mass.drive_share)
        return not any(spring.name == place for node in driving for spring in self._way_from(node))

    def _past_the_shafts(self, place: str) -> bool:
        """A model that is reduced to the propeller's speed shows this only by what lies on the way."""
        if self.model is None or place not in self.model.spring_names:
            return False
        table = self.line.table
        way = self._way_from(self.model.springs[self.model.spring_names.index(place)].far)
        # Where one spring stands for the whole line, it serves every part.
        if len(way) == 1:
            return False
        couplings = {coupling.at for coupling in table.coupling}
        ends = {*table.engine.masses, *(mesh.wheel for mesh in table.gear_mesh)}
        end_nodes = {mass.node for mass in self.model.masses if mass.name in ends}
        return any(spring.name in couplings or not spring.linear or spring.near in end_nodes for spring in way)

    def _way_from(self, node: int) -> list[Spring]:
        """The springs from a node to the propeller."""
        assert self.model is not None
        toward_propeller = {spring.far: spring for spring in self.model.springs}
        way = []
        while node:
            way.append(toward_propeller[node])
            node = way[-1].near
        return way
