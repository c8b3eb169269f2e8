"""The case file's [open_water] table."""

from bladefea.case.base import Table


class OpenWaterTable(Table):
    pass
