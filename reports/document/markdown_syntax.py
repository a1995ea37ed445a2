"""The Markdown that authors type, as tokens. HTML stays text."""

import re
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.helpers import parseLinkLabel
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin

NAME = r"[^\W_][\w.-]{0,59}"  # of a reference, an equation or a picture
PLACEMENT = re.compile(r"^[ \t]*\{\{ ?place: ?([^{}\s]{1,200}) ?\}\}[ \t]*$", re.MULTILINE)

# An index holds no space, so that "~5 mg or ~6 mg" stays as typed.
_EXTRAS = re.compile(
    r"\{\{(?P<citation>[^{}\n]{0,300})\}\}"
    rf"|\[(?P<literature>@{NAME}(?:[;,] ?@{NAME}){{0,20}})\](?!\()"
    r"|~(?P<subscript>[^\s~]{1,40})~|\^(?!\[)(?P<superscript>[^\s^]{1,40})\^"
    r"|\^(?P<bracketed>\[[^\s^\]]{1,38}\])\^"
)
_LONGEST_FOOTNOTE = 3000


def placement(key: str) -> str:
    return f"{{{{place: {key}}}}}"


@cache
def parser() -> MarkdownIt:
    made = MarkdownIt("commonmark", {"html": False}).enable("table").disable("code")
    # So that "US$5 or US$6" stays as typed.
    dollarmath_plugin(
        made, allow_space=False, allow_digits=False, allow_blank_lines=False, double_inline=True
    )
    made.inline.ruler.before("emphasis", "extras", _read_extra)
    made.inline.ruler.after("extras", "footnote", _read_footnote)
    made.parse("a")  # compiles the rules, which is not safe to do from two threads
    return made


def _read_extra(state: StateInline, silent: bool) -> bool:
    match = _EXTRAS.match(state.src, state.pos, state.posMax)
    if match is None or match.lastgroup is None:
        return False
    if not silent:
        kind = match.lastgroup.replace("bracketed", "superscript")
        state.push(kind, "", 0).content = match[match.lastgroup]
    state.pos = match.end()
    return True


def _read_footnote(state: StateInline, silent: bool) -> bool:
    if not state.src.startswith("^[", state.pos):
        return False
    start, limit = state.pos + 2, state.posMax
    state.posMax = min(limit, start + _LONGEST_FOOTNOTE)
    end = parseLinkLabel(state, start - 1)
    if end > start and not silent:
        state.push("footnote_open", "", 1)
        state.pos, state.posMax = start, end
        state.md.inline.tokenize(state)
        state.push("footnote_close", "", -1)
    state.posMax = limit
    if end > start:
        state.pos = end + 1
    return end > start
