"""The records that name a channel: 200 in NEM12, and 250, which is a whole read, in NEM13. Compiled with the scan."""

from netbill.ingest import limits
from netbill.ingest.meter import layout as at
from netbill.ingest.meter.fields import POINT, is_digit, quality_method, quantity, upper, whole_number, word
from netbill.ingest.meter.layout import Buffers, add_byte, keep_cells, new_text, note
from netbill.ingest.meter.moments import read_date, read_stamp

_ENERGY = [f"{prefix}{unit}" for unit in ("WH", "VARH", "VAH") for prefix in ("", "K", "M")]
_OTHER = ["W", "KW", "MW", "VAR", "KVAR", "MVAR", "VA", "KVA", "MVA", "V", "KV", "A", "KA", "PF"]
_UNITS = tuple(int.from_bytes(unit.encode()) for unit in _ENERGY + _OTHER)
_ENERGY_UNITS = len(_ENERGY)
_ACTIVE, _REACTIVE, _NOT_ENERGY = tuple(b"EB"), tuple(b"QK"), tuple(b"GHMVWYZ")  # first letters of suffixes
_DIRECTIONS = tuple(b"EI")


def read_channel(b: Buffers, data: bytes, filled: int) -> None:
    """Read a 200 record, already split into cells."""
    if not _open_channel(b, data, 7):
        return
    minutes = whole_number(data, b.cells[8, 0], b.cells[8, 1])
    if filled > 10:
        note(b, at.FIELD_COUNT, 0, filled, 10)
    elif minutes != 5 and minutes != 15 and minutes != 30:
        note(b, at.BAD_LENGTH, 8, 0, 0)
    else:
        b.channels[b.state[at.CHANNEL], at.C_MINUTES] = minutes
        b.channels[b.state[at.CHANNEL], at.C_CONFIGURATION] = keep_cells(b, data, 2, 2)
        named = filled == 10
        b.channels[b.state[at.CHANNEL], at.C_NEXT] = read_date(b, data, 9, at.BAD_NEXT_READ) if named else at.NONE
        b.state[at.MODE], b.state[at.LAST_DATE] = at.IN_CHANNEL, at.NONE


def read_accumulation(b: Buffers, data: bytes, count: int, filled: int) -> None:
    """Read a 250 record, already split into cells."""
    usable = _open_channel(b, data, 19)
    b.state[at.MODE] = at.AFTER_READ
    if not usable:
        return
    direction = word(data, b.cells[7, 0], b.cells[7, 1])
    first, last = read_date(b, data, 9, at.BAD_DATE), read_date(b, data, 14, at.BAD_DATE)
    method = quality_method(data, b.cells[15, 0], b.cells[15, 1])
    amount = quantity(b, data, b.cells[18, 0], b.cells[18, 1], limits.READ_KWH * 10_000)
    if filled > at.MOST_CELLS:
        note(b, at.FIELD_COUNT, 0, filled, at.MOST_CELLS)
    elif direction not in _DIRECTIONS:
        note(b, at.BAD_DIRECTION, 7, 0, 0)
    elif method < 0 or method // at.METHODS == at.VARIABLE_FLAG:
        note(b, at.BAD_QUALITY, 15, 0, 0)
    elif amount < 0:
        note(b, -amount, 18, 0, limits.READ_KWH)
    elif first >= 0 and last >= 0 and not 0 <= last - first <= limits.READ_DAYS:
        note(b, at.BAD_PERIOD, 14, last - first, 0)
    elif first >= 0 and last >= 0:
        row, reads = b.state[at.READS], b.reads
        b.state[at.READS] = row + 1
        reads[row, at.R_CHANNEL], reads[row, at.R_LINE] = b.state[at.CHANNEL], b.state[at.LINE]
        reads[row, at.R_FROM], reads[row, at.R_DATE] = first, last
        reads[row, at.R_QUANTITY], reads[row, at.R_DIRECTION] = amount, direction
        reads[row, at.R_QUALITY] = method // at.METHODS
        reads[row, at.R_PREVIOUS], reads[row, at.R_CURRENT] = keep_cells(b, data, 8, 8), keep_cells(b, data, 13, 13)
        scheduled = b.cells[20, 1] > b.cells[20, 0]
        reads[row, at.R_NEXT] = read_date(b, data, 20, at.BAD_NEXT_READ) if scheduled else at.NONE
        reads[row, at.R_UPDATED] = read_stamp(b, data, 21, count)


def _open_channel(b: Buffers, data: bytes, unit_field: int) -> bool:
    """Read the fields that 200 and 250 records share. Return whether the channel is sound and measures energy."""
    state = b.state
    state[at.MODE], state[at.CHANNEL], state[at.CHANNEL_LINE] = at.SKIPPING, at.NONE, state[at.LINE]
    start, end = b.cells[1, 0], b.cells[1, 1]
    if end - start >= 12 and whole_number(data, start, end) >= 0 and data[end - 2] == POINT:
        end -= 2  # a data frame took the NMI for a number
    if end - start == 11 and data[end - 1] - 48 == _check_digit(data, start):
        end -= 1
    if not (1 <= end - start <= 10 and _is_plain(data, start, end)):
        note(b, at.BAD_NMI, 1, 0, 0)
        return False
    row = state[at.CHANNEL] = state[at.CHANNELS]
    state[at.CHANNELS] = row + 1
    for column in range(at.C_SIZE):
        b.channels[row, column] = 0
    b.channels[row, at.C_SOURCE], b.channels[row, at.C_NMI] = state[at.SOURCE], new_text(b)
    b.channels[row, at.C_SENDER] = state[at.SENDER]
    for place in range(start, end):
        add_byte(b, upper(data[place]))
    if end - start < 10:
        note(b, at.SHORT_NMI, 1, 0, 0)
    if b.cells[4, 1] - b.cells[4, 0] != 2 or not _is_plain(data, b.cells[4, 0], b.cells[4, 1]):
        note(b, at.BAD_SUFFIX, 4, 0, 0)
        return False
    suffix = b.channels[row, at.C_SUFFIX] = word(data, b.cells[4, 0], b.cells[4, 1])
    configured = False
    for place in range(b.cells[2, 0], b.cells[2, 1] - 1):
        configured = configured or word(data, place, place + 2) == suffix
    if not configured:
        note(b, at.NOT_CONFIGURED, 4, 0, 0)
    b.channels[row, at.C_SERIAL] = keep_cells(b, data, 6, 6)
    return _read_unit(b, data, unit_field, suffix // 256)


def _read_unit(b: Buffers, data: bytes, field: int, letter: int) -> bool:
    written, known = word(data, b.cells[field, 0], b.cells[field, 1]), at.NONE
    for number in range(len(_UNITS)):
        if _UNITS[number] == written:
            known = number
    if known >= _ENERGY_UNITS or (known < 0 and letter in _NOT_ENERGY):
        note(b, at.NOT_ENERGY, 4, 0, 0)
        return False
    unit = known // 3
    if unit == 0 and letter in _REACTIVE:
        note(b, at.REACTIVE_UNIT, 4, 0, 0)
        unit = 1
    if known < 0 or (letter in _ACTIVE and unit != 0) or (letter in _REACTIVE and unit != 1):
        note(b, at.BAD_UNIT if known < 0 else at.WRONG_UNIT, field, 0, 0)
        return False
    b.channels[b.state[at.CHANNEL], at.C_UNIT] = unit
    b.state[at.PLACES] = 1 + 3 * (known % 3)  # of Wh, kWh or MWh, to reach 0.0001 kWh
    return True


def _is_plain(data: bytes, start: int, end: int) -> bool:
    while start < end and (is_digit(data[start]) or 65 <= upper(data[start]) <= 90):
        start += 1
    return start == end


def _check_digit(data: bytes, start: int) -> int:
    total = 0
    for place in range(10):
        code = upper(data[start + place]) * (1 + place % 2)
        total += code // 100 + code // 10 % 10 + code % 10
    return -total % 10
