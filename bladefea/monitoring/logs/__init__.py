"""Torque logs as loggers write them, read a piece at a time."""

from bladefea.monitoring.logs.read import Readings, read_log

__all__ = ["Readings", "read_log"]
