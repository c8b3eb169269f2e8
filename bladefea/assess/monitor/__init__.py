"""Shaft damage and remaining life from measured torque."""

from bladefea.assess.monitor.run import monitor

__all__ = ["monitor"]
