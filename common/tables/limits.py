"""How much a file may hold. docs/files.md states the same figures."""

MAX_ROWS = 2_500_000
MAX_FILE_BYTES = 1_000_000_000
# Below the csv module's own limit on a cell, so that ours is the one a person meets.
MAX_ROW_CHARACTERS = 100_000
MAX_IDENTIFIER_CHARACTERS = 64
HEADER_SEARCH_ROWS = 100

# A sheet is read whole, and every cell between its corners takes memory, filled or not.
MAX_WORKBOOK_BYTES = 250_000_000
MAX_SHEET_CELLS = 20_000_000
