"""Django's sessions in the database, with the query that starts every request written once."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from comparisons.models.prepared import prepared


class SessionStore(db.SessionStore):  # the class's name is part of each session's signature
    def _get_session_from_db(self) -> Session | None:
        for session in _with_key(self.session_key):
            if session.expire_date > timezone.now():
                return session
        self._session_key = None
        return None


@prepared
def _with_key(key: str | None) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key)
