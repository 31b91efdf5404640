"""A bar chart of times on a logarithmic axis, as SVG."""

import math
from collections.abc import Mapping, Sequence
from html import escape

from harness import Run, duration

LEFT, TOP, WIDTH, BAR, GAP = 80, 56, 560, 12, 10
COLOURS = ("#1f6feb", "#9aa4af", "#d4a72c")


def _text(x: float, y: float, content: str, more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{more}>{escape(content)}</text>'


def _bar(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{BAR - 1}" fill="{colour}"/>'


def bars(title: str, series: Sequence[str], rows: Mapping[str, Sequence[Run]]) -> str:
    """Each row has one run for each of up to three `series`."""
    logs = [math.log10(run.seconds) for runs in rows.values() for run in runs]
    low, high = math.floor(min(logs)), math.floor(max(logs)) + 1
    bottom = TOP + len(rows) * (len(series) * BAR + GAP)

    def x_of(log: float) -> float:
        return LEFT + WIDTH * (log - low) / (high - low)

    parts = [_text(LEFT, 20, title, ' font-size="14" font-weight="bold"')]
    for at, name in enumerate(series):
        x = LEFT + 130 * at
        parts += [_bar(x, 32, BAR, COLOURS[at]), _text(x + 18, 42, name)]
    for power in range(low, high + 1):
        parts.append(f'<path d="M{x_of(power):.0f} {TOP - 4}V{bottom}" stroke="#e3e6ea"/>')
        parts.append(
            _text(x_of(power), bottom + 14, duration(10.0**power), ' text-anchor="middle"')
        )
    y = TOP
    for name, runs in rows.items():
        parts.append(_text(LEFT - 8, y + len(runs) * BAR / 2 + 3, name, ' text-anchor="end"'))
        for run, colour in zip(runs, COLOURS, strict=False):
            end = x_of(math.log10(run.seconds))
            label = "over " * (run.code is None) + duration(run.seconds)
            parts += [_bar(LEFT, y, end - LEFT, colour), _text(end + 4, y + BAR - 2, label)]
            y += BAR
        y += GAP
    size = f'width="{LEFT + WIDTH + 60}" height="{bottom + 24}"'
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11">'
    )
    return "\n".join([opening, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])
