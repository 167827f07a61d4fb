"""Charts, drawn with plotnine as SVG. This runs in a worker, so it takes plain data."""

from __future__ import annotations

import io
from collections.abc import Sequence
from functools import cache
from typing import Any

from ratefiling.typeset.fonts import SANS

INK, RISE, FALL = "#1f4e79", "#1f4e79", "#b3541e"
WIDTH = 7.3  # inches: the text area of an upright page, so that type keeps its size


@cache
def library() -> Any:
    import matplotlib as mpl

    mpl.use("svg")
    import plotnine
    from matplotlib import font_manager

    mpl.rcdefaults()  # a user's matplotlibrc must not reach a filing
    for path in SANS.values():
        font_manager.fontManager.addfont(path)
    return plotnine


def _plot(kind: str, points: Any) -> tuple[Any, float]:
    """The plot, and its height in inches."""
    p9 = library()
    if kind == "lines":
        plot = p9.ggplot(points, p9.aes("x", "y", group="series")) + p9.geom_point(
            color=INK, size=1.6
        )
        if points["x"].nunique() > 1:
            plot += p9.geom_line(color=INK)
        labels = list(points["x"].cat.categories)
        return plot + p9.facet_wrap("series", ncol=1) + p9.expand_limits(y=0) + p9.scale_x_discrete(
            breaks=labels[:: 1 + len(labels) // 16]
        ), 5.6
    colours = p9.scale_fill_manual({"rise": RISE, "fall": FALL, "level": "#6b7785"}, guide=None)
    if kind == "waterfall":
        bars = points.iloc[::2].assign(
            end=points["y"].iloc[1::2].to_numpy(), at=range(0, -len(points) // 2, -1)
        )
        plot = p9.ggplot(
            bars, p9.aes(xmin="at - 0.35", xmax="at + 0.35", ymin="y", ymax="end", fill="series")
        )
        plot += p9.geom_rect(color="#333333", size=0.2)
        plot += p9.scale_x_continuous(breaks=list(bars["at"]), labels=list(bars["x"]))
        return plot + colours + p9.coord_flip(), 0.9 + 0.3 * len(bars)
    bars = points.assign(sign=["fall" if y < 0 else "rise" for y in points["y"]])
    plot = (
        p9.ggplot(bars, p9.aes("x", "y", fill="sign"))
        + p9.geom_col()
        + p9.geom_hline(yintercept=0, size=0.3)
        + colours
    )
    if kind == "across":
        return plot + p9.scale_x_discrete(
            limits=list(bars["x"])[::-1]
        ) + p9.coord_flip(), 0.9 + 0.22 * len(bars)
    return plot, 3.2


def draw(kind: str, x_label: str, y_label: str, points: Sequence[Sequence[Any]]) -> bytes:
    p9 = library()
    import matplotlib as mpl
    import pandas as pd

    frame = pd.DataFrame(points, columns=["series", "x", "y"])
    for column in ("series", "x"):
        if isinstance(frame[column].iloc[0], str):
            frame[column] = pd.Categorical(frame[column], frame[column].unique())
    plot, height = _plot(kind, frame)
    text = p9.element_text(family="Source Sans Pro", size=9, color="#222222")
    plot += p9.theme_minimal()
    plot += p9.theme(
        text=text,
        axis_text=text,
        strip_text=text,
        panel_grid_minor=p9.element_blank(),
        figure_size=(WIDTH, height),
        svg_usefonts=False,
    )
    if kind == "bars" and len(frame) > 14 and isinstance(points[0][1], str):
        plot += p9.theme(axis_text_x=p9.element_text(rotation=90))
    drawing = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "ratefiling"}):
        (plot + p9.labs(x=x_label, y=y_label)).save(
            drawing, format="svg", verbose=False, metadata={"Date": None, "Creator": None}
        )
    return drawing.getvalue()
