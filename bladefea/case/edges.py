"""The case file's [edges] table."""

from bladefea.case.base import Table


class EdgesTable(Table):
    pass
