"""Every plot of an evaluation's page, as files."""

import re
from collections.abc import Iterator
from pathlib import Path

from reports.exhibits.evaluation_tabs import outcome_context
from reports.exhibits.figures import printed
from reports.exhibits.figures.description import Figure
from reports.exhibits.figures.equivalence import doe_figure, has_relative_does
from reports.exhibits.figures.zoom import zoomed
from reports.exhibits.measurand import Evaluated, Measurand


def write_plots(
    evaluation: Evaluated, measurand: Measurand, folder: Path, suffix: str
) -> list[Path]:
    """Named after their titles, as "svg" or "png". Files of the same names are replaced."""
    draw = printed.to_png if suffix == "png" else printed.to_svg
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for figure in _figures(evaluation, measurand):
        name = re.sub(r"\W+", "-", figure.title.lower()).strip("-")
        paths.append(folder / f"{name}.{suffix}")
        paths[-1].write_bytes(draw(figure))
    return paths


def _figures(evaluation: Evaluated, measurand: Measurand) -> Iterator[Figure]:
    for part in outcome_context(evaluation, measurand, {})["parts"]:
        for exhibit in part.exhibits(evaluation, measurand) if part.applies(evaluation) else ():
            for figure in exhibit.figures:
                yield figure
                if figure.needs_zoom:
                    yield zoomed(figure)
    if evaluation["reference"]["value"] is not None:
        yield doe_figure(evaluation, measurand)
        if has_relative_does(evaluation):
            yield doe_figure(evaluation, measurand, relative=True)
