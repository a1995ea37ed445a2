import django.db.models.deletion
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models


def name_owners(apps: Apps, schema_editor: object) -> None:
    """Only unfinished evaluations need one: it decides their turn, and who may cancel them."""
    unfinished = apps.get_model("comparisons", "Job").objects.filter(
        state__in=("queued", "running")
    )
    for model, job, owner in (
        ("Calculation", "jobs", "owner"),
        ("Evaluation", "job", "started_by"),
        ("ImpurityEvaluation", "job", "started_by"),
    ):
        rows = apps.get_model("comparisons", model).objects.filter(**{f"{job}__in": unfinished})
        for job_id, owner_id in list(rows.values_list(job, owner)):
            unfinished.filter(pk=job_id).update(owner=owner_id, personal=model == "Calculation")


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0006_mail_failures"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="cancelled",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="job",
            name="owner",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="personal",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="job",
            name="started_at",
            field=models.DateTimeField(db_index=True, null=True),
        ),
        migrations.RunPython(name_owners, migrations.RunPython.noop),
    ]
