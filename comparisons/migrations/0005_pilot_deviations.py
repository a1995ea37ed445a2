from django.apps.registry import Apps
from django.db import migrations


def mark_pilot_deviations(apps: Apps, schema_editor: object) -> None:
    """Until now only its wording told that a deviation was of the pilot study."""
    noticed = apps.get_model("comparisons", "Deviation").objects
    noticed.filter(description__regex=r"^[^:]+ \(pilot study\): ").update(study="pilot")
    of_one = noticed.filter(automatic=True, kind__in=("not_reported", "not_registered"))
    of_one = of_one.exclude(description__contains=" and ")
    of_one.filter(description__contains=" (pilot study)").update(study="pilot")


class Migration(migrations.Migration):
    dependencies = [("comparisons", "0004_history_and_seals")]

    operations = [
        migrations.RunPython(mark_pilot_deviations, migrations.RunPython.noop),
    ]
