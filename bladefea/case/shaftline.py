"""The case file's [shaftline] table."""

from bladefea.case.base import Table


class ShaftlineTable(Table):
    pass
