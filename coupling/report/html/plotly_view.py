"""A figure's panels as Plotly's JSON. Plain dictionaries build faster than its classes."""

from collections.abc import Sequence
from html import escape
from typing import Any

from remind_dieter.coupling.report.chart import (
    Figure,
    Panel,
    Trace,
    bar_width,
    categories,
    few_decades,
    grid,
    legend,
)
from remind_dieter.coupling.report.figure_csv import labels
from remind_dieter.coupling.report.html.packing import Packer

Json = dict[str, Any]

_ROW_PIXELS, _GAP_PIXELS, _LEGEND_LINE_PIXELS = 310, 95, 21
_MARGIN = {"l": 70, "r": 20, "t": 55, "b": 55}
_COLUMN_GAP = 0.085
_MODES = {"area": "lines", "line": "lines", "points": "markers", "path": "lines+markers"}


def plotly_view(figure: Figure, panels: Sequence[Panel], packer: Packer) -> Json:
    ranks = {id(trace): rank for rank, trace in enumerate(legend(panels), 1)}
    data = [
        _trace(trace, panel, packer)
        | {"xaxis": f"x{_suffix(index)}", "yaxis": f"y{_suffix(index)}"}
        | {"showlegend": id(trace) in ranks, "legendrank": ranks.get(id(trace), len(ranks) + 1)}
        for index, panel in enumerate(panels)
        for trace in panel.traces
    ]
    return {"data": data, "layout": _layout(figure, panels, len(ranks))}


def _trace(trace: Trace, panel: Panel, packer: Packer) -> Json:
    name = _text(trace.style.name)
    note = " (%{text})" if trace.notes else ""
    return _look(trace, panel) | {
        "name": name,
        "legendgroup": name,
        "x": packer.add(trace.values.index),
        "y": packer.add(trace.values),
        "text": list(trace.notes),
        "meta": labels(panel, trace),
        "hovertemplate": f"%{{fullData.name}}{note}<br>%{{x}} {panel.x.unit}: "
        f"%{{y:,.4~r}} {panel.y.unit}<extra></extra>",
    }


def _look(trace: Trace, panel: Panel) -> Json:
    style, colour = trace.style, trace.style.colour or "rgba(0,0,0,0)"
    hatch = {"shape": "/", "fgcolor": colour, "bgcolor": "white", "size": 5, "solidity": 0.5}
    pattern = hatch if style.hatched else {}
    if trace.kind == "bar":
        marker = {"color": colour, "pattern": pattern, "line": {"width": 0}}
        return {"type": "bar", "marker": marker, "width": bar_width(panel)}
    look = {"type": "scatter", "mode": _MODES[trace.kind]}
    if trace.kind == "area":
        return look | {
            "stackgroup": "down" if trace.downwards else "up",
            "line": {"width": 0, "color": colour},
            "fillcolor": colour,
            "fillpattern": pattern,
        }
    points = trace.kind == "points"
    outline = {"width": 0.7 if points else 0, "color": "#444"}
    return look | {
        "line": {"color": colour, "dash": style.dash, "width": 1.8},
        "marker": {
            "color": colour,
            "symbol": style.marker,
            "size": 9 if points else 5,
            "line": outline,
        },
    }


def _layout(figure: Figure, panels: Sequence[Panel], legend_lines: int) -> Json:
    columns, heights = grid(figure, panels)
    rows = [_ROW_PIXELS * height for height in heights]
    total = sum(rows) + _GAP_PIXELS * (len(rows) - 1)
    layout: Json = {
        "height": max(total, legend_lines * _LEGEND_LINE_PIXELS) + _MARGIN["t"] + _MARGIN["b"],
        "margin": _MARGIN,
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#222"},
        "barmode": "relative",
        "showlegend": True,
        "legend": {"tracegroupgap": 0, "traceorder": "normal"},
        "annotations": [],
    }
    width = (1 - _COLUMN_GAP * (columns - 1)) / columns
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        left, top = column * (width + _COLUMN_GAP), total - sum(rows[:row]) - _GAP_PIXELS * row
        across, up = [left, min(1, left + width)], [max(0, top - rows[row]) / total, top / total]
        layout |= _axes(panels, index, across, up)
        layout["annotations"].append(_title(panel, left, up[1]))
    return layout


def _axes(panels: Sequence[Panel], index: int, across: list[float], up: list[float]) -> Json:
    panel, own = panels[index], _suffix(index)
    x = _axis(panel, "x") | {"domain": across, "anchor": f"y{own}", "showgrid": False}
    y = _axis(panel, "y") | {"domain": up, "anchor": f"x{own}", "zeroline": True}
    first = [other.scale for other in panels].index(panel.scale)
    if panel.scale and first != index:
        y["matches"] = f"y{_suffix(first)}"
    return {f"xaxis{own}": x, f"yaxis{own}": y}


def _axis(panel: Panel, side: str) -> Json:
    axis = panel.x if side == "x" else panel.y
    settings: Json = {
        "title": {"text": axis.label, "standoff": 6, "font": {"size": 12}},
        "showline": True,
        "zeroline": False,
        "linecolor": "#888",
        "zerolinecolor": "#888",
        "ticks": "outside",
        "automargin": True,
        "tickformat": "d" if axis.whole_numbers else ",~g",
    }
    if axis.log:
        settings |= {"type": "log", "dtick": "D2" if few_decades(panel, side) else 1}
    if side == "x" and (names := categories(panel)):
        texts = [_text(name).replace("\n", "<br>") for name in names.values()]
        settings |= {"tickvals": list(names), "ticktext": texts}
    if axis.limits:
        low, high = axis.limits
        settings["range"] = [low, high]
        if axis.whole_numbers and high - low < 6:
            settings["dtick"] = 1
    return settings


def _title(panel: Panel, left: float, top: float) -> Json:
    place = {"x": left, "y": top, "xref": "paper", "yref": "paper", "yshift": 4}
    anchors = {"xanchor": "left", "yanchor": "bottom", "showarrow": False}
    return {"text": f"<b>{_text(panel.title)}</b>"} | place | anchors


def _text(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return escape(text, quote=False)


def _suffix(index: int) -> str:
    return str(index + 1) if index else ""
