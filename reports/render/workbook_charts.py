"""Charts that are drawn from the workbook's cells, so that its reader can restyle them."""

from openpyxl.chart import LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.worksheet.worksheet import Worksheet

from reports.document import Table, plain

_CHARTS = (("x", "u", "Results, with ± u"), ("d", "U(d)", "Degrees of equivalence, with ± U(d)"))
_ROWS_A_CHART = 20


def add_charts(sheet: Worksheet, does: Table, top: int, at_column: str) -> None:
    """`top` is the row of the sheet that holds the headings of `does`."""
    columns = {plain(column.heading): number for number, column in enumerate(does.columns, 1)}

    def cells(column: int) -> Reference:
        return Reference(sheet, column, top + 1, column, top + len(does.rows))

    for position, (value, bar, title) in enumerate(_CHARTS):
        chart = _points(cells(1), cells(columns[value]), cells(columns[bar]))
        chart.title, chart.y_axis.title = title, does.columns[columns[value] - 1].label
        for shown in filter(None, (chart.title, chart.y_axis.title)):
            shown.overlay = False
        chart.width, chart.height = max(18, len(does.rows) * 2 // 3), 10
        sheet.add_chart(chart, f"{at_column}{2 + position * _ROWS_A_CHART}")


def _points(names: Reference, values: Reference, bars: Reference) -> LineChart:
    chart = LineChart()
    chart.add_data(values)
    series = chart.series[0]
    series.cat = AxDataSource(strRef=StrRef(str(names)))
    series.graphicalProperties.line.noFill = True
    series.marker.symbol, series.marker.size = "circle", 6
    series.marker.graphicalProperties.solidFill = "17456E"
    size = NumDataSource(NumRef(str(bars)))
    series.errBars = ErrorBars("y", "both", "cust", noEndCap=False, plus=size, minus=size)
    chart.legend = None
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.tickLblPos, chart.y_axis.majorGridlines = "low", None
    return chart
