"""Draw the exhibits' charts with plotnine.

`draw` runs in a worker process, so it takes plain data and returns bytes. Those bytes, called a
drawing, hold the chart twice: as SVG for the site, and as PDF for print.

Each kind of chart has a function that takes the plotnine module (`p9`) and a data frame with the
columns series, x and y.
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from ratefiling.typeset.fonts import SANS

if TYPE_CHECKING:
    from calc.exhibits.model import Chart

BLUE, RUST, GREY = "#1f4e79", "#b3541e", "#6b7785"
WIDTH = 7.3  # inches: the text area of an upright page, so that type keeps its size
# Each series' color, marker and marker size. A series of size 0 is drawn as a line. The series
# can be told apart in black and white too.
SERIES_STYLES = {
    "Each year": (GREY, "o", 1.3),
    "Observed": (GREY, "o", 1.3),
    "Average": (BLUE, "_", 6.0),
    "Fitted curve": (BLUE, "None", 0.0),
    "Selected": (RUST, "D", 2.0),
    "Trend": (BLUE, "None", 0.0),
    "Before modification": (RUST, "D", 2.6),
    "After modification": (BLUE, "o", 2.6),
    "New policies": (RUST, "D", 2.4),
}
Points = Sequence[Sequence[Any]]
Order = tuple[str, str, str, Points]  # the arguments of `draw`
_SEPARATOR = b"\0"  # between a drawing's SVG and its PDF
_LONG_NUMBER = re.compile(r"scale\(.*?\)|(\d+\.\d{3,})")  # a scale needs all its places


@cache
def library() -> Any:
    """Import plotnine, which is slow, and set it up with the book's fonts."""
    import matplotlib as mpl

    mpl.use("svg")
    import plotnine
    from matplotlib import font_manager

    mpl.rcdefaults()  # a user's matplotlibrc must not reach a filing
    for path in SANS.values():
        font_manager.fontManager.addfont(path)
    return plotnine


def _in_order(values: Any) -> Any:
    """The values as categories in order of first appearance, or plotnine would sort them."""
    import pandas as pd

    return pd.Categorical(values, values.unique())


def _colors_by_direction(p9: Any) -> Any:
    return p9.scale_fill_manual({"rise": BLUE, "fall": RUST, "level": GREY}, guide=None)


def _fit(p9: Any, points: Any) -> Any:
    """Observed points with what was fitted or selected from them.

    A series is named as in `SERIES_STYLES`. If the chart has several panels, that name follows the
    panel's and a colon.
    """
    panel, _, name = points["series"].astype(str).str.rpartition(": ").T.to_numpy()
    points = points.assign(panel=panel, name=name)
    points = points.assign(panel=_in_order(points["panel"]), name=_in_order(points["name"]))
    names = list(points["name"].cat.categories)
    colors, shapes, sizes = ([SERIES_STYLES[each][n] for each in names] for n in range(3))
    plot = p9.ggplot(points, p9.aes("x", "y", color="name", shape="name", size="name"))
    plot += p9.geom_line(p9.aes(linetype="name"), size=0.6)
    # A layer for each series, or a later one could be hidden beneath an earlier one.
    plot += [p9.geom_point(data=points[points["name"] == each]) for each in names]
    plot += p9.scale_color_manual(colors)
    plot += [p9.scale_shape_manual(shapes), p9.scale_size_manual(sizes)]
    plot += p9.scale_linetype_manual(["none" if size else "solid" for size in sizes])
    whole_numbers = range(int(points["x"].min()), int(points["x"].max()) + 2)
    panels = points["panel"].nunique()
    plot += p9.scale_x_continuous(
        breaks=whole_numbers[:: 1 + len(whole_numbers) * panels // 18],
        labels=lambda xs: [f"{x:.0f}" for x in xs],
        minor_breaks=[],
    )
    if any(panel):
        return plot + p9.facet_wrap("panel") + p9.expand_limits(y=0)
    return plot


def _waterfall(p9: Any, points: Any) -> Any:
    """Floating horizontal bars. The points come in pairs: each bar's start, and then its end."""
    bars = points.iloc[::2].assign(
        end=points["y"].iloc[1::2].to_numpy(), at=range(0, -len(points) // 2, -1)
    )
    plot = p9.ggplot(
        bars, p9.aes(xmin="at - 0.35", xmax="at + 0.35", ymin="y", ymax="end", fill="series")
    )
    plot += p9.geom_rect(color="#333333", size=0.2)
    plot += p9.scale_x_continuous(breaks=list(bars["at"]), labels=list(bars["x"]), minor_breaks=[])
    return plot + _colors_by_direction(p9) + p9.coord_flip()


def _tornado(p9: Any, points: Any) -> Any:
    """A horizontal bar for the effect of lowering, raising or changing each assumption."""
    drivers = list(points["x"].cat.categories)
    plot = p9.ggplot(points, p9.aes("x", "y", fill="series"))
    plot += [p9.geom_col(position="identity", width=0.7), p9.geom_hline(yintercept=0, size=0.3)]
    plot += p9.scale_fill_manual({"Lowered": "#9db8d2", "Raised": BLUE, "Changed": GREY})
    return plot + p9.scale_x_discrete(limits=drivers[::-1]) + p9.coord_flip()


def _bars(p9: Any, points: Any) -> Any:
    """Upright bars from zero, colored by their sign."""
    bars = points.assign(sign=["fall" if y < 0 else "rise" for y in points["y"]])
    plot = p9.ggplot(bars, p9.aes("x", "y", fill="sign")) + p9.geom_col()
    return plot + p9.geom_hline(yintercept=0, size=0.3) + _colors_by_direction(p9)


KINDS: dict[str, Callable[[Any, Any], Any]] = {
    "fit": _fit,
    "waterfall": _waterfall,
    "tornado": _tornado,
    "bars": _bars,
}


def order(chart: Chart) -> Order:
    """The arguments of `draw` for a chart, as plain data that can be sent to a worker."""
    return chart.kind, chart.x_label, chart.y_label, chart.points


def height(kind: str, points: Points) -> float:
    """A chart's height in inches, which is needed to lay out its page before it is drawn."""
    if kind == "fit":
        return 2.7 if ": " in points[0][0] else 2.1
    bars = len({each[1] for each in points})
    return 2.5 if kind == "bars" else round(0.7 + 0.25 * bars, 2)


def compact(svg: str) -> str:
    """The same picture in fewer bytes: a page holds its charts, and must stay small.

    >>> compact('<g id="a"> <!-- 1 --> <path d="M 1.236 -7.5 z " transform="scale(0.0156)"/>')
    '<g><path d="M1.24-7.5z" transform="scale(0.0156)"/>'
    """
    svg = re.sub(r"<!--.*?-->|<metadata>.*?</metadata>", "", svg, flags=re.DOTALL)
    svg = _LONG_NUMBER.sub(lambda found: f"{float(found[1]):.2f}" if found[1] else found[0], svg)
    svg = re.sub(r'(?<= d=")[^"]*', lambda path: re.sub(r"\s*([-A-Za-z])\s*", r"\1", path[0]), svg)
    return re.sub(r'(?<=[>:;])\s+|(?<=<g) id="[^"]*"|SourceSansPro-|xlink:(?=href)', "", svg)


def as_svg(drawing: bytes) -> bytes:
    return drawing.partition(_SEPARATOR)[0]


def as_address(drawing: bytes) -> str:
    """A drawing's SVG as a data URL, so that a page needs no separate file for it.

    It is escaped as little as it can be, which makes it a fifth smaller than in base 64.

    >>> as_address(b'<g fill="#fff"/>')
    "data:image/svg+xml,%3Cg fill='%23fff'/%3E"
    """
    svg = as_svg(drawing).replace(b"'", b"&apos;").replace(b'"', b"'")
    return "data:image/svg+xml," + quote(svg, safe=" '/:;=,()")


def as_pdf(drawing: bytes) -> bytes:
    return drawing.partition(_SEPARATOR)[2]


def draw(kind: str, x_label: str, y_label: str, points: Points) -> bytes:
    """Return a chart as SVG and PDF together. Its letters are outlines, so it needs no font."""
    p9 = library()
    import matplotlib as mpl
    import pandas as pd
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.patheffects import Normal
    from matplotlib.text import Text

    frame = pd.DataFrame(points, columns=["series", "x", "y"])
    for column in ("series", "x"):
        if isinstance(frame[column].iloc[0], str):
            frame[column] = _in_order(frame[column])
    plot = KINDS[kind](p9, frame)
    text = p9.element_text(family="Source Sans Pro", size=9, color="#222222")
    plot += p9.scale_y_continuous(minor_breaks=[])  # they are not shown, but would be made
    plot += p9.theme_minimal()
    plot += p9.theme(
        text=text,
        axis_text=text,
        strip_text=text,
        legend_text=text,
        legend_title=p9.element_blank(),
        panel_grid_minor=p9.element_blank(),
        figure_size=(WIDTH, height(kind, points)),
        svg_usefonts=False,
    )
    if kind == "bars" and len(frame) > 14 and isinstance(points[0][1], str):
        plot += p9.theme(axis_text_x=p9.element_text(rotation=90))
    svg, pdf = io.BytesIO(), io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "ratefiling"}):
        figure = (plot + p9.labs(x=x_label, y=y_label)).draw()
        # `savefig` would draw it all twice, the first time only to lay it out.
        FigureCanvasSVG(figure).print_svg(svg, metadata={"Date": None, "Creator": None})
        figure.set_layout_engine(None)  # it is laid out already
        for each in figure.findobj(Text):
            each.set_path_effects([Normal()])
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return compact(svg.getvalue().decode()).encode() + _SEPARATOR + pdf.getvalue()
