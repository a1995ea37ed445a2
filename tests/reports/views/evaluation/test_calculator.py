import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import Http404
from django.urls import reverse

from comparisons import jobs
from comparisons.actions import calculations
from comparisons.intake import read_results
from comparisons.models import Calculation, Job
from keycomp.published import FOLDER
from tests.database import nothing_stored, refused

TABLE = "Lab;Value (mg/kg);u\nLab A;7,600;0,020\nLab B;7,654;0,012\nLab C;7,623;0,031"


@pytest.fixture
def owner(cast, visit):
    return visit(cast.outsider)


def confirm(client, **sent):
    with nothing_stored():
        look = client.post(reverse("calculator"), sent)
    again = {"carried": look.context["source"].carried, "shown": look.context["shown"], "store": ""}
    sent.pop("file", None)
    address = client.post(reverse("calculator"), sent | again).url
    jobs.run_queued()
    return client.get(address)


def test_a_pasted_table_is_evaluated_by_the_decision_tree_with_its_digits(owner):
    page = confirm(owner, text=TABLE, title="<Lead>")
    assert page.context["outcome"]["requested_method"] == "decision-tree"
    assert "&lt;Lead&gt;, evaluation 1" in page.text
    assert ">7.600<" in owner.get(page.request["PATH_INFO"], {"part": "does"}).text


def test_an_uploaded_file_gives_the_published_median(owner):
    """CCQM-K96.2023 final report (2025), table 12."""
    confirm(owner, file=SimpleUploadedFile("k96.csv", (FOLDER / "k96/results.csv").read_bytes()))
    calculation = Calculation.objects.get()
    everyone = [row["laboratory"] for row in calculation.rows]
    sent = {"methods": ["mean", "median"], "included": everyone}
    address = owner.post(reverse("calculate", args=[calculation.pk]), sent).url
    assert (
        owner.get(reverse("calculation_progress", args=[calculation.pk])).text.count("<progress")
        == 2
    )
    jobs.run_queued()
    assert ">3.39872<" in owner.get(address).text


@pytest.mark.parametrize(
    ("sent", "method"),
    [
        ({"text": "Lab;Value;u\nA;1;0.1\nB;1.2;0.1"}, "dersimonian-laird"),
        ({"text": "Lab;Value;u\nA;1;\nB;1.2;0.1\nC;<2;\nD;3;", "impurity": "on"}, "median-or-mean"),
    ],
)
def test_the_first_method_suits_the_table(owner, sent, method):
    assert confirm(owner, **sent).context["outcome"]["method"] == method


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Lab;Value;u\nLab Q;1;-0.1\nB;2;1", "Row 2"),
        ("Lab;Value;u\nLab Q;1;0.1", "needs at least 2"),
    ],
)
def test_a_bad_table_is_kept_in_the_form_and_not_stored(owner, table, message):
    with nothing_stored():
        page = owner.post(reverse("calculator"), {"text": table, "store": ""}).text
    assert message in page
    assert "Lab Q;1;" in page


def test_a_branch_can_be_overruled(owner):
    confirm(owner, text=TABLE)
    address = reverse("overrule_calculation", args=[Calculation.objects.get().pk, 1])
    answers = {"homogeneous": "yes", "gaussian": "no", "overrule_reason": "Heavy tails."}
    address = owner.post(address, answers).url
    jobs.run_queued()
    assert owner.get(address).context["outcome"]["method"] == "weighted-median"


def test_a_calculation_is_its_owners_alone(cast, visit):
    own = calculations.calculate(read_results(TABLE).rows, title="Ours", by=cast.participant)
    assert "Ours" in visit(cast.participant).get(reverse("calculator")).text
    for other in (cast.colleague, cast.admin):
        assert "Ours" not in visit(other).get(reverse("calculator")).text
        assert visit(other).get(own.get_absolute_url()).status_code == 404
        with refused(None, Http404):
            calculations.delete_calculation(own, by=other)


def test_deleting_leaves_no_copy_of_the_table(owner):
    confirm(owner, text=TABLE)
    owner.post(reverse("delete_calculation", args=[Calculation.objects.get().pk]))
    assert not Calculation.objects.exists()
    assert not Job.objects.exists()
