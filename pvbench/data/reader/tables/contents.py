"""The sheets and the tables of a file, and the user's choice among them."""

from functools import cached_property

from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.options import ConditionOptions
from pvbench.data.reader.reading import listed, quoted
from pvbench.data.reader.tables.table import Table, find_tables
from pvbench.errors import InputError


class Contents:
    """The option ``table`` is the name of a sheet or a variable, or else the number of a table, from 1."""

    def __init__(self, sheets: list[Sheet], options: ConditionOptions, *, has_tables: bool = True) -> None:
        self.sheets, self.rearranged = sheets, {sheet.source for sheet in sheets}
        self.tables = [table for sheet in sheets for table in find_tables(sheet, options)] if has_tables else []
        self._wanted = options.get("table")
        self.is_chosen = self._wanted is not None

    @cached_property
    def chosen(self) -> list[Table]:
        if not self.is_chosen:
            return self.tables
        wanted = str(self._wanted).strip()
        found = [
            table for table in self.tables if wanted in (table.sheet.name, (table.sheet.source or table.sheet).name)
        ]
        found = found or [table for table, number in self._numbers.items() if str(number) == wanted]
        if not found:
            raise InputError(f"There is no table {quoted(wanted)}. The file has {self.named(self.tables) or 'none'}.")
        return found

    def named(self, tables: list[Table]) -> str:
        numbered = (table for table in tables if table in self._numbers)
        return listed(f"table {self._numbers[table]} ({table.sheet.place(table.rows.tolist())})" for table in numbered)

    @cached_property
    def _numbers(self) -> dict[Table, int]:
        """A single row of numbers is a stated value, and does not count."""
        return {table: k for k, table in enumerate((table for table in self.tables if table.rows.size > 1), start=1)}
