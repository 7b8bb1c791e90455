import pytest
from django.contrib.auth.models import Permission
from django.contrib.contenttypes.models import ContentType

from tariffs.models import Utility


def test_among_finds_the_rows_of_the_keys_and_takes_only_numbers(db, django_assert_num_queries):
    first, _, third, *_ = Utility.objects.order_by("pk")
    assert set(Utility.objects.filter(pk__among={first.pk, third.pk, 2**40})) == {first, third}
    kind = ContentType.objects.get_for_model(Utility)
    by_relation = Permission.objects.filter(content_type__among=[kind.pk])
    assert set(by_relation) == set(kind.permission_set.all()) != set()
    with django_assert_num_queries(0):
        assert not Utility.objects.filter(pk__among=[])
    with pytest.raises(ValueError, match="invalid literal"):
        Utility.objects.filter(pk__among=["1,2"])
