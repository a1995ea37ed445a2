"""Answers to the protocol's own questions."""

from comparisons.intake.content import Question
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables.findings import Findings
from comparisons.intake.tables.row import Row, form_row


def answer_in(row: Row, question: Question) -> str:
    if question.kind == "number":
        return row.number("answer", question.unit)
    if question.kind == "choice":
        choices = {name_key(choice): choice for choice in question.choices}
        return choices.get(name_key(row.text("answer"))) or row.choice("answer", choices)
    return row.text("answer")


def read_answer(question: Question, text: str) -> str:
    findings = Findings()
    answer = answer_in(form_row({"answer": text}, ["answer"], findings), question)
    findings.check()
    return answer
