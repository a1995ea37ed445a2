from datetime import timedelta

from comparisons.models import Stage
from tests.circulation import circulation_at
from tests.keycomp.api.test_api import Program


def test_a_circulation_is_planned_through_the_api(cast):
    details = {"code": "EX-K9", "title": "Detectors", "groups": ["WG"], "pattern": "circulation"}
    details |= {"pilot_laboratory": "Lab C", "nominal_quantity": "Wavelength (nm)"}
    Program(cast.coordinator).post("comparisons/", details | {"kind": "follow_up"}, 409)
    made = Program(cast.coordinator).post("comparisons/", details)
    assert made["pilot_laboratory"] == "Lab C"
    api = Program(cast.coordinator, f"/api/v1/comparisons/{made['id']}/")
    assert api.post("measurands/", {"name": "R", "unit": "A/W", "nominal": 400})["nominal"] == "400"
    api.post("protocol/", {"material": "Traps.", "bottles_are_weighed": True}, 422)
    assert api.post("protocol/", {"material": "Traps."})["planned_method"] == "circulation"
    lab = api.post("participants/", {"institute": "Lab A"})["id"]
    loop = api.post("loops/", {"name": "North"})["id"]
    api.post("artefacts/", {"loop": loop + 1, "artefacts": [{"name": "T1"}]}, 422)
    api.post("artefacts/", {"loop": loop, "artefacts": [{"name": "T1"}, {"name": "T2"}]})
    layout = {"participants": [lab], "starts_on": "2031-03-03", "weeks": 2}
    laid = api.post(f"loops/{loop}/layout/", layout)["slots"]
    assert [(each["institute"], each["starts_on"]) for each in laid] == [
        ("Lab C", "2031-03-03"),
        ("Lab A", "2031-03-24"),
        ("Lab C", "2031-04-14"),
    ]
    slot = {"loop": loop, "participant": lab, "starts_on": "2031-05-01", "ends_on": "2031-05-09"}
    assert "overlap" in api.post("slots/", {"slots": [slot, slot]}, 409)["detail"]
    api.post("slots/", {"slots": [slot | {"ends_on": "9999-12-31"}]}, 409)
    api.post("slots/", {"slots": [slot]})
    assert [each["artefacts"] for each in api.get("slots/")["results"]] == [["T1", "T2"]]


def test_artefacts_are_handed_on_through_the_api(cast):
    story = circulation_at(Stage.MEASUREMENT, cast)
    story.travel(to=0)
    base = story.url("api_comparison")
    pilot, lab, rival = (Program(u, base) for u in (cast.coordinator, cast.participant, cast.rival))
    _, here, following, _ = story.slots()
    receipt = {"on": str(here.starts_on), "condition": "Sound."}
    rival.post(f"slots/{here.pk}/receipt/", receipt, 403)
    held = lab.post(f"slots/{here.pk}/receipt/", receipt, 200)
    assert (held["state"], held["send_to"]["address"]) == ("here", "1 Street of Lab B")
    sent = lab.post(f"slots/{here.pk}/dispatch/", {"on": str(here.ends_on), "tracking": "X1"}, 200)
    assert (sent["state"], sent["send_to"]) == ("done", None)
    seen = rival.get(f"slots/{here.pk}/")
    assert (seen["tracking"], seen["condition"]) == ("X1", None)

    delay = {"days": 4, "reason": "Customs."}
    rival.post(f"slots/{following.pk}/delay/", delay, 403)
    moved = pilot.post(f"slots/{following.pk}/delay/", delay, 200)
    assert moved["starts_on"] == str(following.starts_on + timedelta(4))
    lost = {"last_slot": here.pk, "reason": "Lost.", "replacement": {"name": "W4"}}
    first = pilot.get("artefacts/")["results"][0]["id"]
    assert pilot.post(f"artefacts/{first}/withdrawal/", lost, 200)["last_slot"] == here.pk
    assert rival.get(f"slots/{following.pk}/")["artefacts"] == ["W2", "W4"]
