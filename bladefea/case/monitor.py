"""The case file's [monitor] table."""

from bladefea.case.base import Table


class MonitorTable(Table):
    pass
