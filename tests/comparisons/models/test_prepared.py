from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from comparisons.models import Institute, User
from comparisons.models.prepared import prepared


def others_at(institute, email):
    return User.objects.filter(institute=institute).exclude(email=email).select_related("institute")


@pytest.mark.parametrize(
    "shape",
    [
        lambda rows: rows,
        lambda rows: rows.values_list("email", "is_active", "last_login"),
        lambda rows: rows.values_list("is_active", flat=True),
    ],
)
def test_the_rows_are_those_of_the_query(cast, shape):
    rows = prepared(lambda *given: shape(others_at(*given)))
    for user in User.objects.all():
        for email in (user.email, "", "%s' OR 1=1 --", str(2**31 - 1)):
            given = user.institute_id, email
            assert repr(rows(*given)) == repr(list(shape(others_at(*given))))


def test_it_is_written_once_and_read_afresh(cast, django_assert_num_queries):
    written = []
    rows = prepared(lambda *given: written.append(given) or others_at(*given))
    institute = cast.rival.institute
    rows(institute.pk, "")[0].name = "Changed by one reader"
    Institute.objects.filter(pk=institute.pk).update(acronym="New")
    with django_assert_num_queries(1):
        again = rows(institute.pk, "")[0]
        assert again.institute.acronym == "New"
    assert again.name != "Changed by one reader"
    assert len(written) == 1


def test_a_number_too_large_for_any_row_finds_none(cast):
    assert prepared(lambda pk: User.objects.filter(pk=pk))(10**30) == []


def test_a_query_that_changes_its_argument_is_refused(db):
    with pytest.raises(TypeError, match="unchanged"):
        prepared(lambda pk: User.objects.filter(pk=pk - 5))(1)


def test_each_thread_reads_on_its_own_connection(cast):
    rows = prepared(others_at)

    def elsewhere():
        try:
            return rows(cast.rival.institute_id, "")
        finally:
            connection.close()

    assert cast.rival in rows(cast.rival.institute_id, "")
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(elsewhere).result() == []  # the cast is not committed
