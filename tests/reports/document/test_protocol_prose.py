import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from comparisons.common.plain_text import as_markdown
from reports.document import Paragraph, plain
from reports.document.protocol_prose import faults_in, read_protocol
from reports.render.protocol_text import without_markup

MARKUP = [*"*_`~^$|{}[]()<>&#-+=:!\\.1a \n", "\n\n", "1. ", "&amp;", "<http://a.b>", "{{a}}", "---"]


def lines(blocks):
    assert all(isinstance(each, Paragraph) for each in blocks)
    assert not any(run.styled for each in blocks for run in each.text)
    return [[line.strip() for line in plain(each.text).split("\n")] for each in blocks]


@given(st.lists(st.sampled_from(MARKUP), max_size=30).map("".join))
@example("2*3*4 mL\nlot_7_a\n- dry\n1. weigh\n\n# 5 < 6\n===")
def test_plain_text_reads_the_same_once_it_is_markdown(typed):
    converted = as_markdown(typed)
    assert faults_in(converted) == ()
    assert lines(read_protocol(converted, "a")) == lines(read_protocol(typed, "a", markdown=False))


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("{{Pb: KCRV}}", "only a report"),
        ("{{place: results}}", "only a report"),
        ("See [@gum].", "no list of references"),
        ("![A bottle](bottle.png)", "as an attachment"),
        ("[sheet](sheet.pdf)", "must start with https://"),
        (r"$\nosuch$", "is not known"),
        ("|a" * 31 + "|\n" + "|-" * 31 + "|", "at most 30 columns"),
    ],
)
def test_what_a_protocol_cannot_hold_is_named(typed, fault):
    (found,) = faults_in(typed)
    assert fault in found


def test_without_markup_nothing_changes_its_meaning():
    typed = "Take **20 g** at 10^3^ Pa, [see](https://example.org/a).\n\n2. Dry\n3. Weigh"
    assert without_markup(typed) == (
        "Take 20 g at 10^3 Pa, see (https://example.org/a).\n\n2. Dry\n3. Weigh"
    )
