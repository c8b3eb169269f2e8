"""The case file's [appendages] table."""

from bladefea.case.base import Table


class AppendagesTable(Table):
    pass
