from django.contrib.sessions.backends import db as djangos

from keycomp.sessions import SessionStore


def stored(seconds):
    session = djangos.SessionStore()
    session["said"] = "Hello."
    session.set_expiry(seconds)
    session.create()
    return session.session_key


def test_a_session_that_django_stored_still_opens(db):
    assert SessionStore(stored(3600))["said"] == "Hello."


def test_an_expired_or_unknown_session_is_empty_and_loses_its_key(db):
    for key in (stored(-1), "no-such-session"):
        session = SessionStore(key)
        assert (session.get("said"), session.session_key) == (None, None)
