"""The case file's [hub] table."""

from bladefea.case.base import Table


class HubTable(Table):
    pass
