"""The sheets of a workbook as rows of text. Each format's library is loaded only when it is needed."""

from bladefea.tables.workbooks.book import is_workbook, sheets
from bladefea.tables.workbooks.sheet import Sheet

__all__ = ["Sheet", "is_workbook", "sheets"]
