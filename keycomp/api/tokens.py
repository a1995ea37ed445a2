"""Personal tokens: making, revoking and recognising them."""

import secrets

from django.db import transaction
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from comparisons import clock
from comparisons.actions.base import Refused, record, required
from comparisons.actions.notices import notify
from comparisons.common.digests import digest
from comparisons.models import User, events
from keycomp.api.models import Token


@transaction.atomic
def create_token(name: str, *, by: User) -> str:
    """Return the secret, which cannot be shown again."""
    secret = f"keycomp_{secrets.token_urlsafe(32)}"
    by.tokens.create(name=required(name, "name"), digest=digest(secret))
    record(None, events.SITE_CHANGED, f"Made an API token for {by.email}.", by=by)
    notify([by], None, "An API token was made for your account.", path="/accounts/tokens/")
    return secret


@transaction.atomic
def revoke_token(token: Token, *, by: User) -> None:
    if not by.tokens.filter(pk=token.pk).delete()[0]:
        raise Refused("You have no such token.")
    record(None, events.SITE_CHANGED, f"Revoked an API token of {by.email}.", by=by)


@transaction.atomic
def revoke_all_tokens(user: User, because: str) -> None:
    if user.tokens.all().delete()[0]:
        text = f"Revoked the API tokens of {user.email}, because {because}."
        record(None, events.SITE_CHANGED, text, by=None)
        sentence = f"Your API tokens have been revoked, because {because}."
        notify([user], None, sentence, path="/accounts/tokens/")


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        valid = Token.objects.filter(digest=digest(key), user__is_active=True)
        token = valid.select_related("user__institute").first()
        if token is None:
            raise AuthenticationFailed("This token is not known, or has been revoked.")
        if token.used_on != (today := clock.now().date()):
            Token.objects.filter(pk=token.pk).update(used_on=today)
        return token.user, token
