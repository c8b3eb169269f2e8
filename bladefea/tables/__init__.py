"""Tables as people save them: one reader for text and workbooks, and one writer."""

from bladefea.tables.headings import Column, Spellings
from bladefea.tables.memory import InMemory, is_table, read_in_memory
from bladefea.tables.read import NoHeadings, read_chunks, read_table
from bladefea.tables.table import Table
from bladefea.tables.units import ANGLE_DEG, LENGTH_MM, STRESS_MPA
from bladefea.tables.workbooks import is_workbook
from bladefea.tables.write import write_csv

__all__ = [
    "ANGLE_DEG",
    "LENGTH_MM",
    "STRESS_MPA",
    "Column",
    "InMemory",
    "NoHeadings",
    "Spellings",
    "Table",
    "is_table",
    "is_workbook",
    "read_chunks",
    "read_in_memory",
    "read_table",
    "write_csv",
]
