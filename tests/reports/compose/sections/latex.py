"""Computing from the report's own equations. A symbol with an index stands for an array."""

import re

import numpy as np

_INDEX = r"(?:_(?:\\mathrm\{\w+\}|\\pm|\w))?"
_SYMBOL = re.compile(
    r"(?:u(?:\^2)?|U)\((?:x_\\mathrm\{\w+\}|[dyz]_\w|\\bar\{y\})\)"
    rf"|(?:\\bar\{{\w\}}|\\mathrm\{{MAD\}}|\\(?:tau|mu|alpha|beta|pi)|[A-Za-z]){_INDEX}"
)
_FUNCTIONS = {
    r"\max": np.maximum,
    r"\min": np.minimum,
    r"\ln": np.log,
    r"\operatorname{med}": np.median,
}


def statements(equation):
    """Each as its left and its right side."""
    return [tuple(each.split(" = ")) for each in equation.latex.split(r", \qquad ")]


def value_of(latex, known):
    reader = _Reader(re.sub(r"\\left|\\right|\\,", "", latex), known)
    value = reader.sum()
    assert not reader.rest.strip(), reader.rest
    return value


def follow(equations, known):
    """Define each symbol that is new, and require every other statement to hold."""
    checked = 0
    for equation in equations:
        for left, right in statements(equation):
            if _SYMBOL.fullmatch(left) and left.replace("u^2(", "u(") not in known:
                value = value_of(right, known)
                known[left.replace("u^2(", "u(")] = np.sqrt(value) if "u^2(" in left else value
            else:
                found = value_of(right, known)
                np.testing.assert_allclose(found, value_of(left, known), 1e-7, 1e-12, err_msg=left)
                checked += 1
    return checked


class _Reader:
    def __init__(self, latex, known):
        self.rest, self.known, self.in_bars = latex, {r"\pi": np.pi, **known}, False

    def take(self, pattern):
        self.rest = self.rest.lstrip()
        if found := re.match(pattern, self.rest):
            self.rest = self.rest[found.end() :]
        return found and found[0]

    def sum(self):
        total = -self.product() if self.take("-") else self.product()
        while sign := self.take(r"[-+]|\\pm"):
            total = total + {"+": 1, "-": -1}.get(sign, self.known.get("±")) * self.product()
        return total

    def product(self):
        value = self.power()
        ends = r"\s*($|[-+,)}]|\\pm" + r"|\|" * self.in_bars + ")"
        while not re.match(ends, self.rest):
            value = value / self.power() if self.take("/") else value * self.power()
        return value

    def power(self):
        base = self.atom()
        if not self.take(r"\^"):
            return base
        digit = self.take(r"\d")
        return base ** (int(digit) if digit else self.atom())

    def closed_by(self, sign):
        value = self.sum()
        assert self.take(re.escape(sign)), self.rest
        return value

    def atom(self):
        if number := self.take(r"\d+(\.\d+)?"):
            return float(number)
        if bracket := self.take(r"[({]"):
            return self.closed_by(")" if bracket == "(" else "}")
        if self.take(r"\|"):
            self.in_bars = True
            value, self.in_bars = abs(self.closed_by("|")), False
            return value
        if self.take(r"\\frac"):
            return self.atom() / self.atom()
        if self.take(r"\\sqrt"):
            with np.errstate(invalid="ignore"):  # for the results that a rule does not apply to
                return np.sqrt(self.atom())
        if self.take(r"\\sum_\w"):
            return np.sum(self.product())
        if name := self.take("|".join(map(re.escape, _FUNCTIONS))):
            self.take(r"\(")
            arguments = [self.sum()]
            while self.take(","):
                arguments.append(self.sum())
            assert self.take(r"\)")
            return _FUNCTIONS[name](*arguments)
        symbol = self.take(_SYMBOL)
        assert symbol, self.rest
        if symbol.startswith("u^2("):
            return self.known[symbol.replace("^2", "")] ** 2
        return self.known[symbol]
