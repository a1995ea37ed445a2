from reports.views.review import arranging
from tests.reports import reviewing


def test_a_long_report_is_arranged_one_section_at_a_time(story, cast, visit, monkeypatch):
    client, address = visit(cast.coordinator), reviewing.evaluated(story).url("arrangement")

    def listed(at=""):
        return [entry for entry, _ in client.get(address, {"at": at}).context["rows"]]

    every = listed()
    monkeypatch.setattr(arranging, "MOST_ROWS", 5)
    assert listed() == listed("no such key") == [each for each in every if each.depth == 1]
    sections = [each.key for each in every if each.kind == "section"]
    assert {entry for key in sections for entry in listed(key)} == set(every)

    table = next(e for e in every if (e.kind, e.state, e.required) == ("table", "printed", False))
    after = client.post(address, {"hide": table.key}, follow=True).context["rows"]
    assert [entry.state for entry, _ in after if entry.key == table.key] == ["hidden"]
