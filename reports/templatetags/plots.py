"""`{% plot figure %}`, on a page that includes `plot_scripts.html`, and `{% table table %}`."""

from typing import Any

from django import template

from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.interactive import to_plotly
from reports.render.web import table_html

register = template.Library()
register.simple_tag(table_html, name="table")


@register.inclusion_tag("reports/exhibits/plot.html")
def plot(figure: Figure | dict[str, Any], caption: bool = False) -> dict[str, Any]:
    if isinstance(figure, dict):
        figure = Figure.from_dict(figure)
    return {"figure": figure, "plotly": to_plotly(figure), "caption": caption}
