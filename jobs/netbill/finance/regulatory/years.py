"""Regulatory years, July to June."""

import re
from dataclasses import dataclass

from netbill.model.errors import UsageError
from netbill.model.periods import Month


@dataclass(frozen=True, order=True)
class Year:
    starts: int

    @classmethod
    def parse(cls, text: str) -> "Year":
        match = re.fullmatch(r"(199[0-9]|2[01][0-9]{2})-([0-9]{2})", text)
        if not match or (int(match[1]) + 1) % 100 != int(match[2]):
            raise UsageError(f"{text!r} is not a regulatory year; write one like 2023-24")
        return cls(int(match[1]))

    @property
    def months(self) -> list[Month]:
        return Month(self.starts, 7).through(Month(self.starts + 1, 6))

    def __add__(self, years: int) -> "Year":
        return Year(self.starts + years)

    def __sub__(self, years: int) -> "Year":
        return Year(self.starts - years)

    def __str__(self) -> str:
        return f"{self.starts}-{(self.starts + 1) % 100:02}"
