import pytest

from comparisons import jobs
from comparisons.actions import calculations
from comparisons.intake import read_results
from keycomp.published import FOLDER
from reports.exhibits.evaluation_tabs import _PARTS

SAMPLES = "Lab,x,u,x_ref,u(x_ref)\nA,100.6,0.3,100.1,0.4\nB,52.0,0.6,49.4,0.8\nC,75.1,0.2,75.0,0.3"
TABLES = {
    "circulation": (FOLDER / "fields/two-loops.csv").read_text(),
    "reference-function": (FOLDER / "fields/line.csv").read_text(),
    "own-reference": SAMPLES,
}


def calculated(user, text, pattern):
    calculation = calculations.calculate(read_results(text, pattern=pattern).rows, by=user)
    jobs.run_queued()
    return f"/calculator/{calculation.pk}/"


@pytest.mark.parametrize("pattern", TABLES)
def test_a_table_is_evaluated_by_the_method_that_its_columns_call_for(cast, visit, pattern):
    client = visit(cast.rival)
    look = client.post("/calculator/", {"text": TABLES[pattern]})
    sent = {"text": TABLES[pattern], "store": "", "shown": look.context["shown"]}
    address = client.post("/calculator/", sent).url
    jobs.run_queued()
    assert client.get(f"{address}json/").getvalue().count(f'"method": "{pattern}"'.encode()) == 1
    for part in _PARTS:
        page = client.get(address, {"part": part.key, "scale": "relative"})
        assert "one for each" in page.text
    assert client.get(address.removesuffix("1/")).status_code == 200


def test_one_of_the_pilots_results_can_be_left_out(cast, visit):
    address = calculated(cast.rival, (FOLDER / "fields/drift.csv").read_text(), "circulation")
    client = visit(cast.rival)
    form = client.get(f"{address}evaluate/").context["form"]
    assert [each.name for each in form.methods_offered] == ["circulation"]
    included = [name for name in form.laboratories if name != "Pilot (3)"]
    chosen = {"methods": "circulation", "drift": "linear", "included": included}
    run = client.post(f"{address}evaluate/", chosen).url
    jobs.run_queued()
    page = client.get(run)
    assert "without Pilot (3)" in page.text
    assert [row["included"] for row in page.context["outcome"]["results"]].count(False) == 1
    tried = client.post(f"{run}trial/", {"method": "circulation", "included": form.laboratories})
    assert "drift a year 1.023" in tried.text
    kept = {"method": "circulation", "included": tried.context["included"]}
    assert client.post(f"{run}trial/keep/", kept).url == f"{address}3/"
