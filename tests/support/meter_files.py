"""Writes small NEM12, NEM13 and standing-data files."""

from datetime import date, timedelta


def days(first, last):
    first, last = (date.fromisoformat(str(day)) for day in (first, last))
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def channel(nmi, suffix, values, *, quality="A", updated="20240101000000", next_read=""):
    """`values` maps each date to its intervals: 48, 96 or 288 numbers."""
    unit = "kVArh" if suffix[0] in "QK" else "kWh"
    minutes = 1440 // len(next(iter(values.values())))
    method = {"S": "S14", "F": "F14", "E": "E52"}.get(quality, quality)
    reason = "9" if quality in "SF" else ""
    return [
        f"200,{nmi},{suffix},{suffix},{suffix},N1,M1,{unit},{minutes},{str(next_read).replace('-', '')}",
        *(f"300,{day:%Y%m%d},{','.join(map(str, row))},{method},{reason},,{updated}," for day, row in values.items()),
    ]


def flat(nmi, first, last, value, suffix="E1", *, intervals=48, **record):
    """The same value in every interval."""
    return channel(nmi, suffix, {day: [value] * intervals for day in days(first, last)}, **record)


def nem12(*channels, sender="MDP"):
    return "\n".join(
        [f"100,NEM12,202401010000,{sender},DNSP", *(line for lines in channels for line in lines), "900", ""]
    )


def read(nmi, previous, current, kwh, suffix="11", *, quality="A", updated="20240101000000", next_read=""):
    previous, current, next_read = (str(day).replace("-", "") for day in (previous, current, next_read))
    return (
        f"250,{nmi},{suffix},1,{suffix},{suffix},M1,E,0,{previous}000000,A,,,{kwh},{current}000000,{quality},,,"
        f"{kwh},kWh,{next_read},{updated},"
    )


def nem13(*reads, sender="MDP"):
    return "\n".join([f"100,NEM13,202401010000,{sender},DNSP", *reads, "900", ""])


def csv(header, *rows):
    return "\n".join([header, *(row if isinstance(row, str) else ",".join(map(str, row)) for row in rows), ""])
