"""One page of a long list."""

from typing import NamedTuple


class Paging(NamedTuple):
    number: int  # from 1
    size: int
    total: int  # rows

    @property
    def pages(self) -> int:
        return max(-(-self.total // self.size), 1)

    @property
    def start(self) -> int:
        return (self.number - 1) * self.size

    @property
    def stop(self) -> int:
        return min(self.start + self.size, self.total)


def paging(asked: str, total: int, size: int = 50) -> Paging:
    """Return the page that was asked for, or the nearest that exists: a list may have shrunk since it was shared."""
    first = Paging(1, size, total)
    return first._replace(number=min(max(int(asked[:9]) if asked.isdecimal() else 1, 1), first.pages))
