"""Which rows below the headings are records, and which are comments, totals, notes or decoration."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from bladefea.errors import InputError
from bladefea.tables.doubts import Doubt, Doubts, Place
from bladefea.tables.headings import is_remark, is_unit_row, parse_heading
from bladefea.tables.layout import Layout
from bladefea.tables.numbers import looks_numeric
from bladefea.tables.text import SPACES, Row

# Rows without a number are held back until it is clear whether they are closing notes. Only this many are kept.
_MAX_NOTE_ROWS = 1000
# If more rows than this are labelled as totals, the label is a name, such as that of a load case.
_MAX_TOTAL_ROWS = 8

# A spreadsheet's error values start like a comment, but are cells.
ERROR_VALUE = re.compile(r"#{3,}|#N/?[AV]|#[A-Z/0]+[!?]")
_PROSE_COMMENT = re.compile(r"#+(\s+\D.*)?", re.DOTALL)
_NUMBERED = re.compile(r"#\s?\d")
_TOTAL_WORDS = (
    r"(grand |sub-? ?)?totals?|sums?|Σ|∑|(zwischen|gesamt)?summe|gesamt|totalt|summa|i alt|yhteensä|totaal|totale|somme"
    r"|suma|razem|toplam|итого|всего|сумма|[合总小]计|[合総小]計|합계|총계|소계"
)
_AFTER_LABEL = r"\s*(\(.*\))?\s*[:=.]?"
_TOTAL = re.compile(f"({_TOTAL_WORDS}){_AFTER_LABEL}", re.IGNORECASE)
_SUMMARY = re.compile(
    f"({_TOTAL_WORDS}|average|avg|mean|mittel(wert)?|median|min(imum)?|max(imum)?|count){_AFTER_LABEL}", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Sorter:
    """Sorts one table's rows. With `words`, a record may be all words. `separator` is empty for a workbook."""

    source: str
    layout: Layout
    names: Mapping[str, str]
    separator: str
    words: bool
    doubts: Doubts

    def records(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The records, all of one width. A row that is left out gets a warning if it could have been one."""
        width = len(self.layout.columns)
        known = [column.index for column in self.layout.columns if column.name]
        # A table of numbers may close with notes and totals. They are records after all if another record follows.
        notes: list[Row] = []
        totals: list[Row] = []
        may_have_totals = True
        for number, cells in rows:
            if number <= self.layout.last_heading_row or not any(cells):
                continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if self.words or not looks_numeric(cells[0]):
                if self._is_left_out(number, cells, known):
                    continue
                if not self.words and may_have_totals and _is_labelled(cells, _SUMMARY):
                    totals.append((number, cells[:width]))
                    may_have_totals = len(totals) <= _MAX_TOTAL_ROWS
                    continue
            if not (self.words or looks_numeric(cells[known[0]]) or any(looks_numeric(cells[i]) for i in known)):
                if not self._is_decoration(cells) and len(notes) < _MAX_NOTE_ROWS:
                    notes.append((number, cells[:width]))
                continue
            if notes or totals:
                yield from sorted(notes + totals)
                notes = []
                totals = []
            yield number, cells if len(cells) == width else self._cut(number, cells)
        if not may_have_totals:
            yield from totals
            totals = []
        for number, _ in totals:
            self._add(Doubt.TOTAL, number)
        for number, cells in notes:
            if any(ERROR_VALUE.fullmatch(cells[i]) for i in known):
                self._add(Doubt.ERROR_VALUES, number)

    def _add(self, doubt: Doubt, number: int) -> None:
        self.doubts.add(doubt, Place("row" if self.layout.transposed is None else "column", str(number)))

    def _is_left_out(self, number: int, cells: list[str], known: list[int]) -> bool:
        if self._is_comment(cells):
            has_values = any(cells[1:]) if self.words else any(_is_bare_number(cell) for cell in cells[1:])
            is_headings_again = sum(bool(parse_heading(0, cell, self.names).name) for cell in cells) >= len(known)
            if (has_values or (self.words and not _PROSE_COMMENT.fullmatch(cells[0]))) and not is_headings_again:
                self._add(Doubt.COMMENT, number)
            return True
        if self.words and _is_labelled(cells, _TOTAL):
            self._add(Doubt.TOTAL, number)
            return True
        return self.words and self._is_decoration(cells)

    def _is_comment(self, cells: list[str]) -> bool:
        """A name may start with #, as "#1 bronze" does. So such a row is a record where its first cell may be one."""
        first = cells[0]
        if not first.startswith("#"):
            return False
        if ERROR_VALUE.fullmatch(first):
            return not any(cells[1:]) and first.startswith("##")
        if self.words:
            return not _NUMBERED.match(first) and (not any(cells[1:]) or _PROSE_COMMENT.fullmatch(first) is not None)
        is_name = _NUMBERED.match(first) and not _is_bare_number(first.lstrip("# "))
        return not (is_name and any(_is_bare_number(cell) for cell in cells[1:]))

    def _is_decoration(self, cells: list[str]) -> bool:
        """Whether the row is a ruled line, or repeats the headings or units as each page of a listing does."""
        if not "".join(cells).strip("-=_:+*`~"):
            return True
        known = [column for column in self.layout.columns if column.name]
        if is_unit_row(cells):
            return not self.words and all(cells[column.index] in column.heading for column in known)
        again = [parse_heading(column.index, cells[column.index], self.names) for column in known]
        return all(
            (new.name, new.per) == (old.name, old.per) and new.unit in ("", old.unit)
            for new, old in zip(again, known, strict=True)
        )

    def _cut(self, number: int, cells: list[str]) -> list[str]:
        """The cells under the headings. Text beyond them is a remark, unless it shows that the cells have shifted."""
        width = len(self.layout.columns)
        beyond = [cell for cell in cells[width:] if cell]
        if not beyond:
            return cells[:width]
        may_shift = self.separator in (",", SPACES)
        # A separator in a closing remark splits only that. But a value that is a word could be pushed into it unseen.
        ends_in_remark = is_remark(self.layout.columns[-1].heading) and not _is_bare_number(cells[width - 1])
        if may_shift and ends_in_remark and not self.words:
            return cells[:width]
        if not (self.words or may_shift or any(map(_is_bare_number, beyond))):
            self._add(Doubt.NO_HEADING, number)
            return cells[:width]
        advice = "; put a text with a comma in quotes, and with decimal commas separate the cells by semicolons"
        raise InputError(
            f"{self.source}, row {number}: {len(cells)} cells under {width} headings. "
            f"Give each column a heading{advice if may_shift else ''}."
        )


def _is_bare_number(cell: str) -> bool:
    return looks_numeric(cell) and not re.search(r"[^\W\deE]", cell)


def _is_labelled(cells: list[str], label: re.Pattern[str]) -> bool:
    """Whether the first cell that is filled has this label, and no other words follow."""
    first, *others = filter(None, cells)
    if not label.fullmatch(first):
        return False
    others = [cell for cell in others if cell != first and cell.strip("-")]
    return all(map(looks_numeric, others))
