"""The first sheet of a result with a link: the report's first page, with its classic budget."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from satenlace.core.classic import MINUS, PLUS
from satenlace.core.leaves import leaves
from satenlace.core.result import Result
from satenlace.output import classic, layout
from satenlace.output.workbook.book import Book
from satenlace.output.workbook.inputs import STALE, InputSheet
from satenlace.output.workbook.tables import shown_digits
from satenlace.runner.formulas.sheet import EXTRA, Step
from satenlace.runner.formulas.terms import STEP, Term

BYLINE = {"author": "", "organization": "", "revision": "Revision ", "date": ""}
SIGNS = {PLUS: "+ ", MINUS: "− "}
DIGITS = 2
KEPT_WEATHER = "A column keeps that weather when the inputs are changed here."


def byline(result: Result) -> str:
    report = result._origin.inputs.get("report", {})
    return " · ".join(start + report[name] for name, start in BYLINE.items() if report.get(name))


def _key(budget: classic.Sheet, row: classic.Row, column: str) -> str:
    return f"{EXTRA}.{budget.title}.{row.key}.{column}"


def cells_of(result: Result) -> dict[str, Any]:
    """Of a traced result, these become the cells' formulas."""
    return {
        _key(budget, row, column): cell.value
        for budget in classic.sheets(result)
        for row in budget.rows
        for column, cell in zip(budget.columns, row.cells, strict=True)
        if cell.value is not None
    }


class Summary:
    def __init__(self, book: Book, budgets: Sequence[classic.Sheet]) -> None:
        self.book, self.budgets, self.row = book, budgets, 3
        cases = max(len(budget.columns) for budget in budgets)
        self.last = cases + 1  # the column of the units
        self.sheet = book.sheet("Summary", (50, *[max(45 / cases, 15)] * cases, 11))
        self.sheet.set_portrait()
        self.sheet.set_footer("&CPage &P of &N")

    def write(self, result: Result, verdict: str, given: InputSheet) -> None:
        book, sheet = self.book, self.sheet
        book.write(sheet, 0, 0, layout.title(result), book.look("title"))
        book.paragraph(sheet, 1, self.last, verdict, "verdict")
        book.write(sheet, 3, 0, byline(result), book.look("plain"))
        if count := len(result.warnings):
            self._words(f"See the {'warning' if count == 1 else 'warnings'} on the sheet Results.")
        if not book.live:
            self._headlines(result)
        breaks = []
        for index, budget in enumerate(self.budgets):
            breaks += [self.row + 2] * (index > 0 and budget.direction == "return")
            self._budget(budget, given)
        sheet.set_h_pagebreaks(breaks)
        if notes := result._origin.inputs.get("report", {}).get("notes"):
            self._heading(["Notes"], "heading")
            self._words(notes)

    def _words(self, text: str) -> None:
        self.row += 1
        self.book.paragraph(self.sheet, self.row, self.last, text, "wrapped")

    def _heading(self, cells: Sequence[str], look: str) -> None:
        self.row += 2
        for column in range(self.last + 1):
            style = self.book.look(look, align="right" * bool(column))
            self.sheet.write_blank(self.row, column, None, style)
            self.book.write(self.sheet, self.row, column, [*cells, *[""] * column][column], style)

    def _headlines(self, result: Result) -> None:
        found = {x.path: x for x in leaves(result, bulk=False, blank=False)}
        shown = [found[path] for path in result._headlines if path in found]
        if shown:
            self._heading(["Main results"], "column")
        for leaf in shown:
            self.row += 1
            digits = shown_digits(leaf.name, leaf.line.digits, [leaf.value])
            self.book.write(self.sheet, self.row, 0, leaf.line.label, self.book.look("plain"))
            self.book.line(self.sheet, self.row, 1, leaf.path, leaf.value, digits)
            self.book.row(self.sheet, self.row, [layout.unit_of(leaf.name)], "note", 2)

    def _budget(self, budget: classic.Sheet, given: InputSheet) -> None:
        book, sheet = self.book, self.sheet
        self._heading([budget.title, *budget.columns], "column")
        for group, rows in groupby(budget.rows, lambda row: row.group):
            self.row += 1
            book.row(sheet, self.row, [group, *[""] * self.last], "heading")
            for row in rows:
                self.row += 1
                look = "sum" if row.is_sum else "plain"
                label = SIGNS.get(row.role, "") + row.label
                book.write(sheet, self.row, 0, label, book.look(look))
                for column, cell in enumerate(row.cells):
                    key = _key(budget, row, budget.columns[column])
                    self._cell(column + 1, key, cell.value, look, given)
                book.row(sheet, self.row, [row.unit], "note", len(row.cells) + 1)
        if budget.note:
            is_chosen = book.live and "worst weather" in budget.note
            self._words(f"{budget.note} {KEPT_WEATHER}" if is_chosen else budget.note)

    def _cell(self, column: int, key: str, value: Any, look: str, given: InputSheet) -> None:
        """A value that only a model gives says so once an input that it reads has changed."""
        book, at = self.book, (self.sheet, self.row, column)
        style = book.look(look, DIGITS, "right")
        if not book.live or value is None:
            book.write(*at, value, style)
            return
        step = book.live.steps.get(key)
        term = step.term if step and step.term else Term("number", value)
        if step:
            book.place(STEP, key, *at)
        source = _source(step, book.live.steps)
        if not source or source.model:
            style = book.look("value", DIGITS, "right")
            if watched := given.read_by(source):
                term = Term("IF", given.any_of(watched), STALE, term)
        book.formula(*at, term, value, style)


def _source(step: Step | None, steps: dict[str, Step]) -> Step | None:
    """Past the steps that only repeat another."""
    while step and step.term and step.term.operation == STEP:
        step = steps[step.term.parts[0]]
    return step
