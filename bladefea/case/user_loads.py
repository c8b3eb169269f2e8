"""The case file's [[load_case]], [modes] and [mean_stress] table."""

from bladefea.case.base import Table


class LoadCaseTable(Table):
    pass


class ModesTable(Table):
    pass


class MeanStressTable(Table):
    pass
