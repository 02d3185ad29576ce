"""How much a received file may hold. Each is far above real use; past it the refusal is quick."""

MB = 1 << 20

LINE_BYTES = 65_536
CHANNEL_LINES = 100_000  # under one 200 record
INTERVAL_KWH = 10**7  # so a day's total is under 2**45, and sums of days have room to spare
READ_KWH = 10**9
READ_DAYS = 3_660
FIRST_YEAR, LAST_YEAR = 1990, 2099
TEXT_BYTES = 240  # of a reason or a serial number; the rest is left in the kept file
MOST_COLUMNS = 1000  # of a table
LISTED_FAULTS = 100  # for each file; the rest are counted

NESTING = 4
MEMBERS = 200_000
RATIO = 500  # unzipped to zipped, once past RATIO_FROM
RATIO_FROM = 32 * MB
UNZIPPED_BYTES = 256 * 1024 * MB
DOCUMENT_BYTES = 1024 * MB  # a file that is not meter data is read whole
XML_BYTES = 256 * MB
XML_DEPTH = 64
MSATS_PIECE_BYTES = 16 * MB  # of one row or transaction, less its rows
MSATS_SITE_RECORDS = 2_000


class UnreadableError(Exception):
    """A file is damaged or over a limit. It becomes a fault of that file, and stops nothing else."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line
