"""The lumped mass-elastic model of a shaft line (DNVGL-CG-0041 Sec.4 [1], [2]), in kg m2, Nm, rad and s.

Masses and springs hold their values at their own speed. The matrices are reduced to the propeller's speed: a
node's coordinate is its angle divided by its speed ratio, and node 0 is the propeller. With torques `f` on the
nodes, positive in the direction of rotation,

    M x'' + C x' + K x = f
"""

from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bladefea.arrays import Floats

Twist = TypeVar("Twist", float, Floats)
_BISECTIONS = 60  # more halvings than a float has bits


@dataclass(frozen=True)
class Mass:
    """Masses in rigid mesh share a `node`. `speed_ratio` is the mass's speed over the propeller's.

    `drive_share` is its share of the driving power. `absorbed_W` is what it takes off at nominal speed.
    """

    name: str
    node: int
    inertia_kgm2: float
    speed_ratio: float = 1.0
    damping_Nms_rad: float = 0.0
    drive_share: float = 0.0
    absorbed_W: float = 0.0


@dataclass(frozen=True)
class Spring:
    """Its torque is positive when the node `far` drives the node `near`, which is nearer the propeller.

    The elastic torque is A twist + B twist^3 + C twist^5 (Sec.4 [2.1]), with `stiffness_Nm_rad` as A. Beyond
    `limit_rad` the twist limiter's stiffness is added.
    """

    name: str
    far: int
    near: int
    stiffness_Nm_rad: float
    speed_ratio: float = 1.0
    damping_Nms_rad: float = 0.0
    magnifier: float = np.inf
    cubic_Nm_rad3: float = 0.0
    quintic_Nm_rad5: float = 0.0
    limit_rad: float = np.inf
    limiter_Nm_rad: float = 0.0

    @property
    def linear(self) -> bool:
        return not (self.cubic_Nm_rad3 or self.quintic_Nm_rad5 or self.limiter_Nm_rad)

    def torque_Nm(self, twist_rad: ArrayLike) -> Floats:
        twist = np.asarray(twist_rad, dtype=float)
        torque = self._rubber_Nm(twist)
        if self.limiter_Nm_rad:
            torque += self.limiter_Nm_rad * (twist - np.minimum(np.maximum(twist, -self.limit_rad), self.limit_rad))
        return np.asarray(torque)

    def _rubber_Nm(self, twist: Twist) -> Twist:
        square = twist * twist
        return twist * (self.stiffness_Nm_rad + square * (self.cubic_Nm_rad3 + square * self.quintic_Nm_rad5))

    def tangent_Nm_rad(self, twist_rad: float) -> float:
        square = twist_rad * twist_rad
        rubber = self.stiffness_Nm_rad + square * (3 * self.cubic_Nm_rad3 + 5 * square * self.quintic_Nm_rad5)
        return rubber + (self.limiter_Nm_rad if abs(twist_rad) > self.limit_rad else 0.0)

    def twist_rad(self, torque_Nm: float) -> float:
        """The static twist under a torque."""
        if self.linear or torque_Nm == 0:
            return torque_Nm / self.stiffness_Nm_rad
        size = abs(float(torque_Nm))

        # Every run needs this search, and plain floats make it ten times as fast as `torque_Nm` would.
        def falls_short(twist: float) -> bool:
            return self._rubber_Nm(twist) + self.limiter_Nm_rad * max(twist - self.limit_rad, 0) < size

        low = 0.0
        high = size / self.stiffness_Nm_rad
        while falls_short(high):
            high *= 2
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            if falls_short(middle):
                low = middle
            else:
                high = middle
        return float(np.copysign(high, torque_Nm))


@dataclass(frozen=True)
class LumpedModel:
    """A tree of springs, linearised about a steady state that `running` sets.

    `excitation_rad_s` is the frequency at which a magnifier becomes a damping coefficient. `mean_twist_rad` is
    each spring's twist in that state, or empty for none. The `empty_nodes` have only a trace of inertia, in place of
    none.
    """

    masses: tuple[Mass, ...]
    springs: tuple[Spring, ...]
    excitation_rad_s: float = 1.0
    propeller_damping_Nms_rad: float = 0.0
    mean_twist_rad: tuple[float, ...] = ()
    empty_nodes: tuple[int, ...] = ()

    @property
    def nodes(self) -> int:
        return len(self.springs) + 1

    @property
    def node_names(self) -> list[str]:
        return [" + ".join(mass.name for mass in self.masses if mass.node == node) for node in range(self.nodes)]

    @property
    def spring_names(self) -> list[str]:
        return [spring.name for spring in self.springs]

    def running(self, speed_rad_s: float, torque_Nm: float, order: float, nominal_rad_s: float | None = None) -> Self:
        """The model at a propeller speed and mean propeller torque, excited `order` times a revolution.

        The propeller's torque follows its speed squared, and the slope of that curve is a damping (Sec.4 [2.3]).
        """
        means = self.mean_torques_Nm(torque_Nm, nominal_rad_s or speed_rad_s)
        return replace(
            self,
            excitation_rad_s=order * speed_rad_s,
            propeller_damping_Nms_rad=2 * torque_Nm / speed_rad_s,
            mean_twist_rad=tuple(spring.twist_rad(mean) for spring, mean in zip(self.springs, means, strict=True)),
        )

    def on_nodes(self, values: ArrayLike) -> Floats:
        """A value for each mass, summed by node."""
        nodes = [mass.node for mass in self.masses]
        return np.asarray(np.bincount(nodes, np.asarray(values, dtype=float), self.nodes), dtype=float)

    def inertias_kgm2(self) -> Floats:
        return self.on_nodes([mass.inertia_kgm2 * mass.speed_ratio**2 for mass in self.masses])

    def absolute_damping_Nms_rad(self) -> Floats:
        """On each node, without the propeller's own."""
        return self.on_nodes([mass.damping_Nms_rad * mass.speed_ratio**2 for mass in self.masses])

    def drive_shares(self) -> Floats:
        return self.on_nodes([mass.drive_share for mass in self.masses])

    def absorbed_Nm(self, nominal_rad_s: float) -> Floats:
        """The constant torque that each node takes off."""
        return self.on_nodes([mass.absorbed_W / nominal_rad_s for mass in self.masses])

    def spring_stiffness_Nm_rad(self) -> Floats:
        twists = self.mean_twist_rad or (0.0,) * len(self.springs)
        return np.array([spring.tangent_Nm_rad(twist) for spring, twist in zip(self.springs, twists, strict=True)])

    def spring_damping_Nms_rad(self, omega_rad_s: float | None = None) -> Floats:
        """The given coefficient and K / (M omega) (Sec.4 [2.1])."""
        given, magnifiers = np.array([(spring.damping_Nms_rad, spring.magnifier) for spring in self.springs]).T
        omega = omega_rad_s or self.excitation_rad_s
        return np.asarray(given + self.spring_stiffness_Nm_rad() / (magnifiers * omega))

    def twist_matrix(self) -> Floats:
        """Springs by nodes: each spring's own twist from the coordinates."""
        matrix = np.zeros((len(self.springs), self.nodes))
        for row, spring in zip(matrix, self.springs, strict=True):
            row[spring.far] = spring.speed_ratio
            row[spring.near] = -spring.speed_ratio
        return matrix

    def mass_matrix(self) -> Floats:
        return np.diag(self.inertias_kgm2())

    def stiffness_matrix(self) -> Floats:
        twist = self.twist_matrix()
        return np.asarray(twist.T * self.spring_stiffness_Nm_rad() @ twist)

    def damping_matrix(self, omega_rad_s: float | None = None) -> Floats:
        """For vibration about a steady speed, at `omega_rad_s` or else at the model's excitation frequency."""
        twist = self.twist_matrix()
        absolute = self.absolute_damping_Nms_rad()
        absolute[0] += self.propeller_damping_Nms_rad
        return np.asarray(twist.T * self.spring_damping_Nms_rad(omega_rad_s) @ twist + np.diag(absolute))

    def torque_matrices(self, omega_rad_s: float | None = None) -> tuple[Floats, Floats]:
        """Springs by nodes: the torques, at each spring's own speed, are `first @ x + second @ x'`."""
        twist = self.twist_matrix()
        stiffness = self.spring_stiffness_Nm_rad()
        damping = self.spring_damping_Nms_rad(omega_rad_s)
        return stiffness[:, None] * twist, damping[:, None] * twist

    def static_torques_Nm(self, node_torques_Nm: Floats) -> Floats:
        """In each spring, when the propeller holds these torques on the other nodes."""
        return np.asarray(np.linalg.solve(self.twist_matrix().T[1:], node_torques_Nm[1:]), dtype=float)

    def mean_torques_Nm(self, propeller_Nm: float, nominal_rad_s: float) -> Floats:
        """In each spring, while the drive carries the propeller and all that is taken off."""
        absorbed = self.absorbed_Nm(nominal_rad_s)
        return self.static_torques_Nm(self.drive_shares() * (propeller_Nm + absorbed.sum()) - absorbed)

    def inertia_shares(self) -> Floats:
        """I / I_t of UR I3 Eq. 37 for each spring: the share of the inertia on its far side."""
        inertias = self.inertias_kgm2()
        return np.asarray(self.static_torques_Nm(inertias / inertias.sum()) * self.speed_ratios())

    def speed_ratios(self) -> Floats:
        return np.array([spring.speed_ratio for spring in self.springs])
