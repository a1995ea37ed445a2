from comparisons.actions.notices import notify
from comparisons.background import loops


def test_each_mail_gives_way_to_people_who_wait(cast, mailoutbox, monkeypatch):
    monkeypatch.setattr(loops, "SECONDS_MAIL_GIVES_WAY", float("inf"))
    notify([cast.rival, cast.chair], None, "Hello.")
    sent_by_then = []

    def people_wait():
        sent_by_then.append(len(mailoutbox))
        return len(sent_by_then) % 2 == 1

    loops.Background(people_wait)._deliver_mail()
    assert (sent_by_then, len(mailoutbox)) == ([0, 0, 1, 1], 2)


def test_mail_goes_out_though_the_queue_never_ends(cast, mailoutbox, monkeypatch):
    monkeypatch.setattr(loops, "SECONDS_MAIL_GIVES_WAY", 0.1)
    notify([cast.rival], None, "Hello.")
    loops.Background(lambda: True)._deliver_mail()
    assert len(mailoutbox) == 1
