import pytest

from comparisons.intake import read_results
from comparisons.intake.kinds.nist_formats import write_consensus_builder, write_decision_tree
from estimators import Result
from tests.comparisons.intake.samples import refusal

EXPECTED = [Result("Lab A", 34.3, 1.03, dof=60), Result("Lab B", 32.9, 0.69)]
TABLE = (
    "Lab;Value;u;U;k;dof;include\nLab A;34.30;1.03;;;60;yes\nLab B;32.9;;1.38;2;;no\nC;<1;;;;;no"
)


def results(source):
    return [row.to_result() for row in read_results(source).rows]


@pytest.mark.parametrize(
    "text",
    [
        "Laboratory,MeasuredValues,StdUnc,DegreesOfFreedom\n"
        "Lab A,34.3,1.03,60\nLab B,32.9,0.69,Inf",
        '"Include","Laboratory","Result","Uncertainty","DegreesOfFreedom"\n'
        'TRUE,"Lab A",34.3,1.03,60\nTRUE,"Lab B",32.9,0.69,NA',
        "NICOB version=1.4\nlablabels=Lab A, Lab B\nmean=34.3, 32.9\nse=1.03,0.69\ndf=60,Inf\n"
        "units=ng/g\ncoverage=0.95",
    ],
)
def test_the_nist_formats_are_read(text):
    assert results(text.encode()) == EXPECTED


def test_a_consensus_builder_file_may_leave_lists_empty():
    rows = read_results("NICOB version=1.4\nlablabels=\nmean=1.878,2\nse=1,1\ndf=NA\nunits=NA").rows
    assert [row.to_result() for row in rows] == [Result("L1", 1.878, 1), Result("L2", 2, 1)]
    assert rows[0].result.unit == ""


def test_lists_of_unequal_length_are_refused():
    error = refusal(read_results, "NICOB version=1.4\nlablabels=A\nmean=1,2\nse=1,1,1")
    assert len(error.faults) == 2


def test_a_decision_tree_file_is_written_with_the_reported_digits():
    written = write_decision_tree(read_results(TABLE).rows)
    assert written.decode().splitlines() == [
        "Include,Laboratory,Result,Uncertainty,DegreesOfFreedom",
        "TRUE,Lab A,34.30,1.03,60",
        "FALSE,Lab B,32.9,0.69,Inf",
    ]
    assert results(written) == [EXPECTED[0], Result("Lab B", 32.9, 0.69, included=False)]


def test_a_consensus_builder_file_marks_the_excluded_with_a_minus():
    written = write_consensus_builder(read_results(TABLE).rows, "ng/g")
    assert written.decode() == (
        "NICOB version=1.4\nlablabels=Lab A,-Lab B\nmean=34.30,32.9\nse=1.03,0.69\n"
        "df=60,Inf\nunits=ng/g\n"
    )
    assert results(written) == [EXPECTED[0], Result("Lab B", 32.9, 0.69, included=False)]


def test_names_cannot_change_the_meaning_of_a_file():
    rows = read_results(
        "Lab;Value;u\n=1+1;-0.5;1\n-A, B;2;1", answers={"mark-minus": "included"}
    ).rows
    assert "TRUE,'=1+1,-0.5,1,Inf" in write_decision_tree(rows).decode()
    back = results(write_consensus_builder(rows, "g\nmean=7"))
    assert [(result.value, result.included) for result in back] == [(-0.5, True), (2, True)]
