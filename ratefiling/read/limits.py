"""The most that a filing may hold. Each is far above real use, and is checked before the work."""

MB = 1_000_000

SETTINGS_BYTES = MB // 4
SETTINGS_VALUES = 20_000
SETTINGS_DEPTH = 12
PROSE_BYTES = MB // 2
PARAGRAPH_LENGTH = 20_000
OPEN_BRACKETS = 8
RENDERING_SECONDS = 60  # of a chapter
IMAGE_BYTES = 5 * MB
IMAGE_PIXELS = 50_000_000
TABLE_BYTES = 30 * MB
TABLE_ROWS = 250_000
TABLE_COLUMNS = 200
RECORD_BYTES = 2_000 * MB
RECORD_ROWS = 20_000_000
UNPACKED_WORKBOOK_BYTES = 500 * MB
SHEET_CELLS = 50_000_000  # up to the last that has a value, in .xlsb and .ods
TEXT_LENGTH = 2_000
NAME_LENGTH = 200
CLASSES = 3_000
YEARS = 100
REPORTS = 60
LIST_ROWS = 500  # intervals, assets, companies, changes
EARLIER_RATES = 4
