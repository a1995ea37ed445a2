"""The way into the API: who you are, the pages for tokens, and unknown addresses."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import serializers
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response

from comparisons.forms.accounts import PasswordForm
from comparisons.models import User
from comparisons.views.base import Request, act, posted
from comparisons.views.signing_in import require_password
from keycomp.api.tokens import create_token, revoke_token
from keycomp.api.views.base import View, operation


class IndexSerializer(serializers.Serializer):
    email = serializers.EmailField()
    institute = serializers.CharField(allow_null=True)
    comparisons = serializers.URLField()
    schema = serializers.URLField()


class Index(View):
    @operation("get_index", {200: IndexSerializer})
    def get(self, request: ApiRequest) -> Response:
        """Who you are, and where to go on."""
        links = {
            name: request.build_absolute_uri(reverse(f"api_{name}"))
            for name in ("comparisons", "schema")
        }
        who = {"email": self.user.email, "institute": self.user.institute}
        return self.one(IndexSerializer, who | links)


@csrf_exempt
@login_not_required
def unknown(request: HttpRequest, rest: str) -> HttpResponse:
    return JsonResponse({"detail": "There is no such address. Addresses end in /."}, status=404)


class TokenForm(PasswordForm):
    name = forms.CharField(label="What a new token is for", max_length=80)
    field_order = ["name"]


def tokens(request: Request) -> HttpResponse:
    def create(data: dict[str, str]) -> None:
        # Locked, so that no token slips past a change of password at the same moment.
        owner = User.objects.select_for_update(no_key=True).get(pk=request.user.pk)
        require_password(owner, data["current"])
        secret = create_token(data["name"], by=request.user)
        messages.success(request, "This is your token. Copy it now: it is shown only once.")
        messages.info(request, secret, extra_tags="link")

    return act(
        request,
        TokenForm(*posted(request)),
        create,
        title="API tokens",
        intro="A program that has one of your tokens can see and do all that you can in a "
        "comparison. A new password, or switching on two-factor sign-in, revokes them all.",
        button="Make a token",
        back=reverse("tokens"),
        template="api/tokens.html",
        no_way_back=True,
    )


def revoke(request: Request, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=token_id)
    return act(
        request,
        None,
        lambda _: revoke_token(token, by=request.user),
        title=f"Revoke “{token}”",
        intro="Programs that use it will stop working at once.",
        button="Revoke the token",
        done="The token has been revoked.",
        back=reverse("tokens"),
    )
