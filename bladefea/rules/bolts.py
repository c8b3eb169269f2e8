"""Bolt tightening, the same for the blade bolts and the shaft's (IACS UR I3 Rev.2, Eq. 54 and 64)."""

from typing import Literal

Tightening = Literal["torque", "elongation", "angle", "other-elongation"]

TIGHTENING_FACTOR: dict[Tightening, float] = {"torque": 1.6, "elongation": 1.3, "angle": 1.2, "other-elongation": 1.1}
