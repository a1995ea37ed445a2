import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0007_fair_jobs"),
    ]

    operations = [
        migrations.AddField(
            model_name="invitation",
            name="goes_with",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="further_roles",
                to="comparisons.invitation",
            ),
        ),
        migrations.AddField(
            model_name="invitation",
            name="name",
            field=models.CharField(blank=True, max_length=120),
        ),
    ]
