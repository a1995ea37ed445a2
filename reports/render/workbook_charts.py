"""Charts that are drawn from the workbook's cells, so that its reader can restyle them."""

import math
from collections.abc import Iterable

from openpyxl.chart import LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from reports.document import Table

_ROWS_A_CHART = 20


class _ErrorBars(ErrorBars):
    """openpyxl writes `minus` before `plus`, and the schema wants them the other way round."""

    __nested__ = ErrorBars.__nested__
    __elements__ = ("errDir", "errBarType", "errValType", "noEndCap", "plus", "minus")


def add_charts(
    sheet: Worksheet, data: Table, top: int, at_column: str, *, single: bool = True
) -> None:
    """`data` has the columns institute, x, u, d, U(d) and reference value, headed in row `top`."""
    names, x, u, d, expanded, level = (
        Reference(sheet, column, top + 1, column, top + len(data.rows)) for column in range(1, 7)
    )
    results = _points(names, x, u)
    results.add_data(level)
    line = results.series[1]
    line.marker.symbol, line.smooth = "none", False
    line.graphicalProperties.line.solidFill, line.graphicalProperties.line.width = "808080", 12_000
    levels: list[float] = []  # that must be in view
    if not single:
        levels = [float(str(sheet.cell(top + 1 + row, 6).value)) for row in range(len(data.rows))]
        line.marker.symbol, line.marker.size = "dash", 12
        line.marker.graphicalProperties.solidFill = "808080"
        line.graphicalProperties.line = LineProperties(noFill=True)
    charts = (
        (results, f"Results with ± u, and the reference value{'s' * (not single)}", 1),
        (_points(names, d, expanded), "Degrees of equivalence with ± U(d)", 3),
    )
    for position, (chart, title, column) in enumerate(charts):
        _finish(chart, title, sheet, data, top, column, () if position else levels)
        sheet.add_chart(chart, f"{at_column}{2 + position * _ROWS_A_CHART}")


def add_chart_of_institutes(sheet: Worksheet, means: Table, top: int, at_column: str) -> None:
    """Below the others. `means` has the columns institute, results, d and U(d)."""
    names, _, d, expanded = (
        Reference(sheet, column, top + 1, column, top + len(means.rows)) for column in range(1, 5)
    )
    chart = _points(names, d, expanded)
    _finish(chart, "Degree of equivalence of each institute, with ± U(d)", sheet, means, top, 2)
    sheet.add_chart(chart, f"{at_column}{2 + 2 * _ROWS_A_CHART}")


def _finish(
    chart: LineChart,
    title: str,
    sheet: Worksheet,
    data: Table,
    top: int,
    column: int,
    also: Iterable[float] = (),
) -> None:
    chart.title, chart.y_axis.title = title, data.columns[column].label
    rows = sheet.iter_rows(top + 1, top + len(data.rows), column + 1, column + 2, values_only=True)
    ends = [float(str(value)) + side * float(str(bar)) for value, bar in rows for side in (-1, 1)]
    _fit_axis(chart, [*ends, *also])
    for shown in filter(None, (chart.title, chart.y_axis.title)):
        shown.overlay = False
    chart.width, chart.height = max(18, len(data.rows) * 2 // 3), 10


def _fit_axis(chart: LineChart, ends: list[float]) -> None:
    """A spreadsheet's own choice of axis cuts the bars off."""
    if span := max(ends) - min(ends):
        step = 10.0 ** math.floor(math.log10(span / 1.5))
        axis = chart.y_axis.scaling
        axis.min, axis.max = step * (min(ends) // step), step * (max(ends) // step + 1)


def _points(names: Reference, values: Reference, bars: Reference) -> LineChart:
    chart = LineChart()
    chart.add_data(values)
    series = chart.series[0]
    series.cat = AxDataSource(strRef=StrRef(str(names)))
    series.graphicalProperties.line.noFill = True
    series.marker.symbol, series.marker.size = "circle", 6
    series.marker.graphicalProperties.solidFill = "17456E"
    size = NumDataSource(NumRef(str(bars)))
    series.errBars = _ErrorBars("y", "both", "cust", noEndCap=False, plus=size, minus=size)
    chart.legend = None
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.tickLblPos, chart.y_axis.majorGridlines = "low", None
    return chart
