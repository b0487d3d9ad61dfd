"""A backtest as a picture: profit and waste over time, with a line for each rule."""

import math
import textwrap
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from app.exporting.replay.labels import replayed_rules
from solver import Backtest
from solver.internal import Floats, day_name

# Colours that people with colour blindness can tell apart, and dashes for print.
_STYLES = (("#007a58", "none"), ("#d55e00", "7 3"), ("#777777", "2 3"), ("#0072b2", "9 3 2 3"))
_CHARTS = {"profit": "Profit a day", "waste_cost": "Cost of waste a day"}
_WIDTH, _CHART_HEIGHT, _LEFT, _RIGHT, _LINE = 900, 190, 64, 20, 18
_NOTE = "Means of the last seven days. Recorded sales stand for demand, and lives are as given."


def backtest_picture(result: Backtest, width: int | None) -> bytes:
    """SVG, laid out for so many pixels."""
    width, rules = width or _WIDTH, replayed_rules(result)
    svg = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": "sans-serif"})
    SubElement(svg, "title").text = f"Profit and waste from {result.start} to {result.end}"
    SubElement(svg, "rect", width="100%", height="100%", fill="white")
    top = 22
    for (name, rule), style in zip(rules.items(), _STYLES, strict=False):
        _line(svg, np.array([12.0, 44.0]), np.array([top - 4.0] * 2), style)
        _text(svg, 52, top, f"{name}: {rule.profit:,.2f} a day")
        top += _LINE
    dates = [day_name(day.date) for day in result.freshshelf.days]
    for field, title in _CHARTS.items():
        series = [_smoothed([getattr(day, field) for day in rule.days]) for rule in rules.values()]
        _text(svg, 12, top + 14, title, weight="bold")
        _chart(svg, series, dates, top + 28, width)
        top += _CHART_HEIGHT + 60
    for line in textwrap.wrap(_NOTE, width // 7):
        _text(svg, 12, top + 4, line)
        top += _LINE
    svg.attrib |= {"width": str(width), "height": str(top), "viewBox": f"0 0 {width} {top}"}
    return bytes(tostring(svg, encoding="utf-8"))


def _smoothed(values: list[float]) -> Floats:
    sums = np.convolve(values, np.ones(7))[: len(values)]
    return np.asarray(sums / np.minimum(np.arange(len(values)) + 1, 7))


def _chart(svg: Element, series: list[Floats], dates: list[str], top: int, width: int) -> None:
    low, high = min(np.min(series), 0.0), max(np.max(series), 0.0)
    rough = max(high - low, 1e-6) / 4
    power = 10 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    ticks = step * np.arange(math.floor(low / step), max(math.ceil(high / step), 1) + 1)

    def heights(values: Floats) -> Floats:
        return np.asarray(top + _CHART_HEIGHT * (ticks[-1] - values) / (ticks[-1] - ticks[0]))

    edges = np.array([_LEFT, width - _RIGHT], dtype=np.float64)
    for tick, y in zip(ticks, heights(ticks), strict=True):
        _line(svg, edges, np.array([y, y]), ("#888" if tick == 0 else "#e2e2e2", "none"), 1)
        _text(svg, _LEFT - 6, y + 4, f"{tick:,.6g}", "end")
    xs = np.linspace(edges[0], edges[1], len(dates))
    for at in np.unique(np.linspace(0, len(dates) - 1, max(width // 150, 2)).round().astype(int)):
        anchor = "start" if at == 0 else "end" if at == len(dates) - 1 else "middle"
        _text(svg, float(xs[at]), top + _CHART_HEIGHT + 18, dates[at], anchor)
    for values, style in reversed(list(zip(series, _STYLES, strict=False))):
        _line(svg, xs, heights(values), style)


def _line(svg: Element, xs: Floats, ys: Floats, style: tuple[str, str], thickness: int = 2) -> None:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
    stroke = {"stroke": style[0], "stroke-dasharray": style[1], "stroke-width": str(thickness)}
    SubElement(svg, "polyline", stroke, points=points, fill="none")


def _text(
    svg: Element, x: float, y: float, text: str, anchor: str = "start", weight: str = "normal"
) -> None:
    font = {"text-anchor": anchor, "font-weight": weight, "font-size": "13"}
    SubElement(svg, "text", font, x=f"{x:.1f}", y=f"{y:.1f}", fill="#222").text = text
