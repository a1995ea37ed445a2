"""The decision tree, with the path that the results took through it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from estimators.rounding import p_equals
from reports.exhibits.figures.by_name import Kind, pieces
from reports.exhibits.figures.description import Axis, Figure, Layer
from reports.exhibits.measurand import Evaluated, Measurand

_Point = tuple[float, float]
_HALF_HEIGHT = 0.26


@dataclass(frozen=True)
class _Node:
    x: float
    y: float
    text: str
    step: str = ""  # A leaf has none.
    test: str = ""
    branches: tuple["_Node", ...] = ()  # for yes, and for no


def _gaussian(x: float, y: float, yes: str, no: str) -> _Node:
    leaves = (_Node(x - 0.5, 0, yes), _Node(x + 0.5, 0, no))
    return _Node(x, y, "Gaussian?", "gaussian", "Shapiro-Wilk", leaves)


_TREE = _Node(
    1.9,
    3,
    "Homogeneous?",
    "homogeneous",
    "Cochran's Q",
    (
        _gaussian(0.5, 1, "Adaptive\nweighted average", "Weighted\nmedian"),
        _Node(
            3.25,
            2,
            "Symmetric?",
            "symmetric",
            "Miao-Gel-Gastwirth",
            (
                _gaussian(2.5, 1, "Hierarchical\nGauss-Gauss", "Hierarchical\nLaplace-Gauss"),
                _Node(4, 0, "Hierarchical skew\nStudent-Gauss"),
            ),
        ),
    ),
)


def tree_figure(evaluation: Evaluated, measurand: Measurand) -> Figure:
    """Needs `evaluation["decision_tree"]`."""
    steps = {step["name"]: step for step in evaluation["decision_tree"]["steps"]}
    shapes: dict[str, list[list[_Point]]] = {
        mark: [] for mark in ("faint", "thick", "box", "path-box", "chosen-box")
    }
    words: dict[str, list[tuple[float, float, str]]] = {}
    for node, taken in _walk(_TREE, steps, taken=True):
        step = steps[node.step] if taken and node.step else None
        mark = ("path-box" if node.step else "chosen-box") if taken else "box"
        shapes[mark].append(_box(node))
        for mark, y, text in _words(node, taken, step):
            words.setdefault(mark, []).append((node.x, y, text))
        for answer, branch in zip((True, False), node.branches, strict=False):
            followed = step is not None and step["answer"] == answer
            shapes["thick" if followed else "faint"].append(_elbow(node, branch))
            text = "yes" if answer else "no"
            if followed and step and step["overruled"]:
                text += " (overruled)"
            place = ((node.x + 3 * branch.x) / 4, node.y - 0.39, text)
            words.setdefault("strong-text" if followed else "faint-text", []).append(place)
    layers = [pieces(Kind(mark), lines) for mark, lines in shapes.items()]
    for mark, placed in words.items():
        across, up, texts = zip(*placed, strict=True)
        layers.append(Layer(mark, across, up, texts=texts))
    return Figure(
        measurand.titled("decision tree"),
        "The heavy line is the path that these results take, and the dark box the method that it "
        "leads to. A test answers “no” if its p-value is below its threshold. After Possolo, "
        "Koepke, Newton and Winchester (2021).",
        Axis((-0.5, 4.5), visible=False),
        Axis((-0.3, 3.3), visible=False),
        tuple(layers),
        height=280,
        min_width=640,
    )


def _walk(node: _Node, steps: Mapping[str, Any], *, taken: bool) -> Iterator[tuple[_Node, bool]]:
    yield node, taken
    for answer, branch in zip((True, False), node.branches, strict=False):
        followed = taken and steps[node.step]["answer"] == answer
        yield from _walk(branch, steps, taken=followed)


def _words(node: _Node, taken: bool, step: Any) -> list[tuple[str, float, str]]:
    if not node.step:
        return [("white-text" if taken else "faint-text", node.y, node.text)]
    if not taken:
        return [("faint-text", node.y + 0.1, node.text), ("faint-text", node.y - 0.1, node.test)]
    outcome = f"{node.test}, {p_equals(step['p'])}" if step["p"] is not None else "no test possible"
    return [("strong-text", node.y + 0.1, node.text), ("text", node.y - 0.1, outcome)]


def _box(node: _Node) -> list[_Point]:
    half_width = 0.8 if node.step else 0.47
    left, right = node.x - half_width, node.x + half_width
    bottom, top = node.y - _HALF_HEIGHT, node.y + _HALF_HEIGHT
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _elbow(node: _Node, branch: _Node) -> list[_Point]:
    bend = node.y - 0.52
    return [(node.x, node.y), (node.x, bend), (branch.x, bend), (branch.x, branch.y)]
