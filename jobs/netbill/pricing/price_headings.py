"""What a heading of a distributor's own price sheet says: its unit, part, year and GST, and the words that are left."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

_QUANTITIES = {name.lower(): name for name in ("kWh", "kVAh", "kVArh", "kVAr", "kVA", "kW", "MWh", "MVA", "MW")}
_PERIODS = {
    **dict.fromkeys(("day", "d"), "day"),
    **dict.fromkeys(("month", "mth", "mo"), "month"),
    **dict.fromkeys(("year", "yr", "annum", "pa"), "year"),
    # No price is by these. They are read so that they are refused, and not taken for the usual period.
    **{name: name for name in ("quarter", "qtr", "week", "hour", "season", "summer")},
}
_QUANTITY = "|".join(_QUANTITIES)
_PER = r" ?(?:/|\bper\b|\ba\b) ?"
_TERM = rf"(?:{_QUANTITY}|{'|'.join(_PERIODS)}|connection point|connection|customer|nmi|site|meter|unit|device|light)\b"
_MONEY = r"(?:aud ?\$?|a?\$|¢|\bcents?\b|\bdollars?\b|\bc(?= ?/| per |\)|$))"
_UNIT = re.compile(rf"(?<![a-z])({_MONEY})((?:{_PER}{_TERM}| pa\b)*)|((?: ?(?:/|\bper\b) ?{_TERM})+)")
_PARTS = {
    "duos": r"duos|distribution(?: use of system)?",
    "tuos": r"tuos|dppc|transmission(?: use of system)?|designated pricing proposal",
    "js": r"js[ao]?|jsuos|juos|jurisdictional(?: schemes?)?(?: amounts?)?",
    "total": r"nuos|network use of system|total",
}
_PART = re.compile(r"(?<!sub )\b(?:" + "|".join(f"(?P<{part}>{words})" for part, words in _PARTS.items()) + r")\b")
_GST = re.compile(
    r"\b(?:(?P<no>ex(?:c|cl|clud\w+|clusive)?|without|before|plus|not includ\w+|no)|inc(?:l|lud\w+|lusive)?|with)"
    r"(?: of)?(?: 10%)? gst\b|\bgst (?:(?P<out>ex(?:c|cl|cluded|clusive)?|(?:is )?not included)|inc\w*)\b"
)
_YEAR = re.compile(
    r"\b(?:fy ?)?(20\d\d) ?[-/] ?(?:20)?(\d\d)\b(?![-/]\d)|\bfy ?(\d\d)[-/]\d\d\b|\bfy ?(?:20)?(\d\d)\b"
    r"|\b(?:0?1(?:st)? jul[y]? |0?1/0?7/)(20\d\d)\b(?: (?:to|-) 30 june? 20\d\d)?"
)
_CLOCK = r"\d\d?(?:[:.]\d\d)? ?(?:am|pm)?"
_NOISE = re.compile(
    rf"\((?:[abd-h]|\d)\)$|{_CLOCK} ?(?:-|to) ?\d\d?(?:[:.]\d\d ?(?:am|pm)?| ?(?:am|pm))"
    r"|\bexcl\w*\.? metering|\(per \W?units?\W?\)"
)
_SPELLINGS = (
    (r"\bsuper ?off ?peak", "superoffpeak"),
    (r"\boff peak", "offpeak"),
    (r"\bnon ?sum(?:mer)?\b", "nonsummer"),
    (r"\bnon (?=[a-z])", "non"),
    (r"\b(?:any ?time|all times?|flat|single rate)\b", "anytime"),
    (r"\b(?:(?:max|maximum|actual) )?(?:dmd|demand)\b", "demand"),
    (r"\b(?:unit rate|usage|consumption|volume|variable)\b", "energy"),
    (r"\b(?:standing|access|supply|service|nac)\b", "fixed"),
    (r"\b(?:reward|rebate|credit)s?\b", "credit"),
    (r"\b(?:solar )?(?:sponge|soaker|soak)\b", "soak"),
    (r"\bcontrolled load\b", "controlled"),
    (r"\bovernight\b", "night"),
    (r"\bmeter\b", "metering"),
    (r"\b(charge|export|price|rate|tariff|time|unit)s\b", r"\1"),
    (r"\b(?:step|tier)(?=\b|\d)", "block"),
    (r"\b(?:first|1st) block\b", "block 1"),
    (r"\b(?:second|2nd) block\b", "block 2"),
    (r"(?<=[a-z])(?=\d)", " "),
)
_FILLER = frozenset(
    {"a", "and", "approved", "at", "during", "for", "in", "network", "of", "on", "period", "price", "proposed"}
    | {"rate", "season", "tariff", "the", "time"}
)
_NOT_PRICES = frozenset({"change", "customers", "forecast", "gst", "indicative", "previous", "revenue", "%"})
FIXED, ENERGY, DEMAND = "fixed", "energy", "demand"
_OF_DEMAND = frozenset({"capacity", "incentive", "rolling"})


class StatedUnit(NamedTuple):
    """As much of a unit as is written."""

    money: str | None = None
    quantity: str | None = None  # empty for a fixed charge
    per: str | None = None

    def over(self, other: "StatedUnit") -> "StatedUnit":
        """Return this unit, with what it lacks from another."""
        return StatedUnit(*(theirs if own is None else own for own, theirs in zip(self, other, strict=True)))


@dataclass(frozen=True)
class SheetHeading:
    levels: tuple[str, ...] = ()  # as written, from the top
    words: frozenset[str] = frozenset()  # in one spelling, without those that say nothing
    unit: StatedUnit = StatedUnit()  # noqa: RUF009
    part: str | None = None  # `duos`, `tuos`, `js` or `total`
    year: str | None = None
    with_gst: bool | None = None

    def __str__(self) -> str:
        return " / ".join(self.levels)

    def under(self, upper: "SheetHeading") -> "SheetHeading":
        """Return this heading with what an upper one, or a title, adds to it."""
        return SheetHeading(
            (*upper.levels, *(level for level in self.levels if level not in upper.levels)),
            self.words | upper.words,
            self.unit.over(upper.unit),
            self.part or upper.part,
            self.year or upper.year,
            upper.with_gst if self.with_gst is None else self.with_gst,
        )

    @property
    def brief(self) -> str:
        """As written, less the levels that give only a part, a year or GST. An answer for it holds under them all."""
        said = [level for level in self.levels if (one := read_heading(level)).words or one.unit != StatedUnit()]
        return " / ".join(said or self.levels)

    def down_to(self, reached: Callable[["SheetHeading"], bool]) -> str:
        """Return the fewest of its upper levels of which something is true."""
        groups = (heading_of(self.levels[:n]) for n in range(1, len(self.levels)))
        return str(next(filter(reached, groups), self))

    @property
    def quantity(self) -> str | None:
        """What it is priced by. `Demand $/month` leaves that open."""
        return None if self.unit.quantity == "" and self.words & {DEMAND, *_OF_DEMAND} else self.unit.quantity

    @property
    def families(self) -> set[str]:
        """Which of fixed, energy and demand its words and unit speak of."""
        found = set(self.words & {FIXED, ENERGY, DEMAND})
        found |= {DEMAND} if self.words & _OF_DEMAND else set()
        found |= set() if self.quantity is None else {family_of(self.quantity)}
        return found or ({FIXED} if "daily" in self.words else set())

    @property
    def qualifiers(self) -> frozenset[str]:
        """The words that tell one charge of a family from another."""
        return self.words - {FIXED, ENERGY, DEMAND, "anytime", "charge", "daily"}

    @property
    def is_no_price(self) -> bool:
        """Whether it heads volumes, revenue, changes or the like."""
        return bool(self.words & _NOT_PRICES)


def family_of(quantity: str) -> str:
    return FIXED if not quantity else ENERGY if quantity.endswith("h") else DEMAND


def heading_of(levels: Sequence[str]) -> SheetHeading:
    """Return what a column's headings say together. A lower one has the last word."""
    heading = SheetHeading()
    for level in filter(None, levels):
        heading = read_heading(level).under(heading)
    return heading


@lru_cache(maxsize=4096)
def read_heading(written: str) -> SheetHeading:
    """Return what one cell says."""
    level = " ".join(written.split())
    text = _NOISE.sub(" ", _plain(level))
    years = years_in(text)
    text, unit = without_unit(_YEAR.sub(" ", text))
    text = re.sub(r"[^a-z0-9%]+", " ", text.replace("+ gst", "plus gst"))
    text = re.sub(r"(?<=\d)%", "", text).replace("%", " % ")  # `120%` is no column of changes
    gst = _GST.search(text)
    parts = {match.lastgroup for match in _PART.finditer(text)}
    if len(parts) > 1 and "total" in parts:  # `Total DUOS` is a part, and `NUOS (DUOS + TUOS)` is not
        parts = {"total"} if len(parts) > 2 or "nuos" in text else parts - {"total"}
    text = _GST.sub(" ", _PART.sub(" ", text) if len(parts) == 1 else text)
    text = " ".join(text.split())
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return SheetHeading(
        (level,),
        frozenset(text.split()) - _FILLER,
        unit,
        parts.pop() if len(parts) == 1 else None,
        years.pop() if len(years) == 1 else None,
        not (gst["no"] or gst["out"]) if gst else None,
    )


def read_title(written: str) -> SheetHeading:
    """Return what a title says of every column under it."""
    return replace(read_heading(written), levels=(), words=frozenset(), unit=StatedUnit())


def _plain(text: str) -> str:
    return re.sub(r"[\u2010-\u2015]", "-", text.lower().replace("p.a.", "pa").replace("p.a", "pa"))


def years_in(text: str) -> set[str]:
    """Return the financial years that a text names, as `2027-28`, `2027/2028`, `FY28` or `1 July 2027` does."""
    starts = set()
    for first, second, short, ending, july in _YEAR.findall(_plain(text)):
        if not first or (int(first) + 1) % 100 == int(second):
            starts.add(int(first or july or f"20{short or ending}") - bool(ending))
    return {f"{start}-{(start + 1) % 100:02}" for start in starts}


def without_unit(text: str) -> tuple[str, StatedUnit]:
    """Return text in lower case less its unit, and the unit."""
    text = re.sub(rf"(\d) ?(?:{_QUANTITY})\b(?:{_PER}{_TERM})?", r"\1", text)  # the size of a block is no unit
    unit = StatedUnit()
    for money, terms, bare in _UNIT.findall(text):
        words = re.findall("[a-z]+", terms or bare)
        quantity = next((_QUANTITIES[word] for word in words if word in _QUANTITIES), None)
        per = next((_PERIODS[word] for word in words if word in _PERIODS), None)
        unit = unit.over(StatedUnit(("c" if money[0] in "c¢" else "$") if money else None, quantity, per))
    text = _UNIT.sub(" ", text)
    if alone := re.search(rf"\b({_QUANTITY})\b", text):
        unit = unit.over(StatedUnit(quantity=_QUANTITIES[alone[1]]))
    if unit.per:
        unit = unit.over(StatedUnit(quantity=""))
    return re.sub(rf"\b({_QUANTITY})\b", " ", text), unit
