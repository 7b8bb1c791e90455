"""Reading tables as offices save them, and writing tables that are safe to open."""

from common.tables.columns import Column
from common.tables.dates import DateOrder
from common.tables.refusals import FileRefusal
from common.tables.rows import Row
from common.tables.table import Table, open_table
from common.tables.writing import write_csv

__all__ = ["Column", "DateOrder", "FileRefusal", "Row", "Table", "open_table", "write_csv"]
