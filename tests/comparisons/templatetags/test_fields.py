import pytest
from pytest_django.asserts import assertHTMLEqual

from comparisons.forms.submissions import ResultForm
from comparisons.intake.content import Replicate
from comparisons.templatetags.fields import field_group
from tests.cast import result
from tests.comparisons.intake.samples import ASKED

MARKUP = "\"'></textarea><script>&amp;"


@pytest.mark.parametrize("typed", [None, {"one-value": "abc", "one-calibrant": MARKUP}])
def test_the_quick_field_is_the_same_as_the_usual_one(typed):
    before = result(technique=MARKUP, quality_control=MARKUP, replicates=(Replicate("7.6"),))
    form = ResultForm(typed, prefix="one", before=before, within=ASKED)
    assert bool(form.errors) == bool(typed)
    for field in form:
        assertHTMLEqual(field_group(field), field.as_field_group())
