"""A channel as one number: its site's index, then the two characters of its suffix."""

from netbill.model.arrays import Array, Bools, Ints, Values
from netbill.model.sites import suffix_codes, suffix_texts


def channels_of(site: Ints, suffixes: Values) -> Ints:
    return (site << 16) + suffix_codes(suffixes)


def site_of(channel: Ints) -> Ints:
    return channel >> 16


def suffix_of(channel: Ints) -> Array:
    return suffix_texts(channel & 0xFFFF)


def letter_of(channel: Ints) -> Ints:
    return (channel >> 8) & 0xFF


def is_register(channel: Ints) -> Bools:
    """Return whether each is an accumulation meter's, whose suffix starts with a digit."""
    return (letter_of(channel) >= ord("0")) & (letter_of(channel) <= ord("9"))


def is_consumption(channel: Ints) -> Bools:
    consumption: Bools = (letter_of(channel) == ord("E")) | is_register(channel)
    return consumption


def is_export(channel: Ints) -> Bools:
    """Return whether each is an interval meter's export channel. A register is known only by its reads."""
    export: Bools = letter_of(channel) == ord("B")
    return export


def companion(channel: Ints, letter: str) -> Ints:
    """Return the same meter's channel with another letter, such as `Q1` for `E1`."""
    return (channel & ~0xFF00) | (ord(letter) << 8)
