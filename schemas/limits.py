"""The most that bilan takes. Each is far above real use, and is checked before any work is done."""

FILE_BYTES = 4_000_000_000  # 20 million contracts take about 1.5 GB as CSV, and a vendor's scenarios up to 2
UNPACKED_BYTES = 4_000_000_000  # what an archive, a workbook or a parquet file says that it unpacks to
FILES = 10_000  # in a folder or an archive given as one input
ROWS = 20_000_000
COLUMNS = 16_384  # Excel's own limit
SHEET_CELLS = 100_000_000  # rows times columns, filled or not, since a sheet is read as a full rectangle
SCENARIOS = 131_072
HORIZON = 100
CAMPAIGN_CASES = 100_000
