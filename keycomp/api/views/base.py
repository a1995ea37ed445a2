"""What the API's views share."""

from collections.abc import Callable
from itertools import islice
from typing import Any, cast

from django.http import QueryDict
from django.utils.cache import add_never_cache_headers
from drf_spectacular.utils import extend_schema
from rest_framework import generics, pagination, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.intake import limits
from comparisons.models import Comparison, Participant, User
from keycomp.api.shapes import misfits


class Fault(serializers.Serializer):
    field = serializers.CharField(allow_blank=True)
    message = serializers.CharField()
    key = serializers.CharField(
        required=False, allow_blank=True, help_text="For a question: its key in `answers`."
    )
    choices = serializers.DictField(child=serializers.CharField(), required=False)


class Error(serializers.Serializer):
    detail = serializers.CharField()
    faults = Fault(many=True, required=False)


def _counted(request: Request, name: str, default: int, most: int | None = None) -> int:
    field = serializers.IntegerField(min_value=1, max_value=most)
    try:
        return field.run_validation(request.query_params.get(name, default))
    except serializers.ValidationError as error:
        raise serializers.ValidationError({name: error.detail}) from None


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_page_size(self, request: Request) -> int:
        return _counted(request, self.page_size_query_param, self.page_size, self.max_page_size)

    def get_page_number(self, request: Request, paginator: Any) -> int:
        return _counted(request, self.page_query_param, 1)

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        page, size = super().get_schema_operation_parameters(view)
        page["schema"] |= {"minimum": 1}
        size["schema"] |= {"minimum": 1, "maximum": self.max_page_size}
        return [page, size]


def operation(
    name: str, gives: dict[Any, Any], takes: Any = None, **details: Any
) -> Callable[[Any], Any]:
    """Describe a method for the schema. Its docstring is the description."""
    reads = name.startswith(("list", "get", "download"))
    errors = (400, 401, 403, 404, 429) if reads else (400, 401, 403, 404, 409, 415, 422, 429)
    responses: dict[Any, Any] = dict.fromkeys((*errors, 503), Error) | gives
    return extend_schema(operation_id=name, request=takes, responses=responses, **details)


class View(generics.GenericAPIView):
    pagination_class = Pages

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def comparison(self) -> Comparison:
        return access.get_comparison(self.user, self.kwargs["comparison_id"])

    def participant(self) -> Participant:
        where = self.kwargs["comparison_id"], self.kwargs["participant_id"]
        return access.get_participant(self.user, *where)

    def read(self, shape: type[serializers.Serializer]) -> dict[str, Any]:
        data = self.request.data
        sent = shape(data=data)
        typed = dict.fromkeys(data) if isinstance(data, QueryDict) else data  # a form has no types
        if faults := dict(islice(misfits(sent, typed), limits.FAULTS)):
            raise serializers.ValidationError(faults)
        sent.is_valid(raise_exception=True)
        return dict(sent.validated_data)

    def one(self, shape: type[serializers.Serializer], row: Any, code: int = 200) -> Response:
        return Response(shape(row, context={"request": self.request}).data, code)

    def created(self, shape: type[serializers.Serializer], row: Any) -> Response:
        return self.one(shape, row, status.HTTP_201_CREATED)

    def page(self, shape: type[serializers.Serializer], rows: Any, **context: Any) -> Response:
        context["request"] = self.request
        shown = shape(self.paginate_queryset(rows), many=True, context=context)
        return self.get_paginated_response(shown.data)

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)
