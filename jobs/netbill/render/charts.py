"""The geometry of bar and column charts. The macro in `charts.html` draws them as inline SVG."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

WIDTH = 420
_LABEL_LENGTH = 22
_MOST_BARS = 8


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    style: str
    tip: str = ""


class Label(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str = "start"


class Chart(NamedTuple):
    title: str
    height: int
    boxes: Sequence[Box]
    labels: Sequence[Label]
    legend: Mapping[str, str]  # names by style
    width: int = WIDTH


def brief(cents: float) -> str:
    """Return dollars to three figures."""
    size = abs(cents) / 100
    unit, suffix = next(((u, s) for u, s in ((1e9, "b"), (1e6, "m"), (1e3, "k")) if size >= u * 0.9995), (1, ""))
    figure = f"{size / unit:.3g}" if suffix else f"{size:.0f}"
    return f"{'-' if cents < 0 and figure != '0' else ''}${figure}{suffix}"


def bars(title: str, values: Sequence[tuple[str, int]]) -> Chart:
    """Return a chart with one bar across for each name. Those beyond `_MOST_BARS` share the last."""
    if len(values) > _MOST_BARS:
        rest = values[_MOST_BARS - 1 :]
        values = [*values[: _MOST_BARS - 1], (f"{len(rest)} others", sum(cents for _, cents in rest))]
    low, high = min([0, *(v for _, v in values)]), max([0, *(v for _, v in values)])
    left, step = 160, 26
    scale = (WIDTH - left - 58) / max(high - low, 1)
    zero = left - low * scale
    boxes, labels = [Box(zero - 0.5, 0, 1, step * len(values), "rule")], []
    for number, (name, cents) in enumerate(values):
        y = number * step + 4
        end = zero + max(cents, 0) * scale
        style = "less" if cents < 0 else "duos"
        boxes.append(Box(zero + min(cents, 0) * scale, y, abs(cents) * scale, 18, style, f"{name}: {brief(cents)}"))
        short = name if len(name) <= _LABEL_LENGTH else f"{name[: _LABEL_LENGTH - 1].rstrip()}…"
        labels += [Label(0, y + 13, short), Label(end + 6, y + 13, brief(cents))]
    return Chart(title, step * len(values), boxes, labels, {})


def columns(title: str, stacks: Sequence[tuple[str, Mapping[str, int]]], legend: Mapping[str, str]) -> Chart:
    """Return a chart with a stack for each name. Credits hang below the axis."""
    left, top, depth = 46, 8, 160
    high, low = (max(sum(max(sign * cents, 0) for cents in stack.values()) for _, stack in stacks) for sign in (1, -1))
    tick = round_step(max(high + low, 5000) / 4)
    high = max(math.ceil(high / tick), 1) * tick
    scale = depth / (high + low)
    step = (WIDTH - left) / len(stacks)
    zero = top + high * scale
    boxes, labels = [], []
    for level in range(-(low // tick) * tick, high + 1, tick):
        boxes.append(Box(left, zero - level * scale, WIDTH - left, 1, "rule"))
        labels.append(Label(left - 6, zero - level * scale + 4, brief(level), "end"))
    for number, (name, stack) in enumerate(stacks):
        x, up, down = left + step * (number + 0.15), zero, zero
        for style, cents in stack.items():
            size = abs(cents) * scale
            up, down = (up - size, down) if cents > 0 else (up, down + size)
            tip = f"{name} {legend[style]}: {brief(cents)}"
            boxes.append(Box(x, up if cents > 0 else down - size, step * 0.7, size, style, tip))
        labels.append(Label(x + step * 0.35, top + depth + 16, name, "middle"))
    return Chart(title, top + depth + 22, [box for box in boxes if box.height], labels, legend)


def round_step(least: float) -> int:
    power = 10 ** math.floor(math.log10(least))
    return int(next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= least))
