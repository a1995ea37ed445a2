import django.db.models.deletion
from django.db import migrations, models

import comparisons.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0008_roles_of_one_invitation"),
    ]

    operations = [
        migrations.AddField(
            model_name="comparison",
            name="is_trial",
            field=models.BooleanField(default=False),
        ),
        migrations.CreateModel(
            name="Takeover",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("planning", "Planning"),
                            ("registration", "Registration"),
                            ("measurement", "Measurement"),
                            ("checking", "Checking"),
                            ("draft_a", "Draft A"),
                            ("draft_b", "Draft B"),
                            ("final", "Final"),
                            ("abandoned", "Abandoned"),
                        ],
                        max_length=16,
                    ),
                ),
                ("offered_at", models.DateTimeField(null=True)),
                ("ended_at", models.DateTimeField(null=True)),
                ("authorised_on", models.DateField(null=True)),
                ("called_on", models.DateField(null=True)),
                ("closed_on", models.DateField(null=True)),
                ("disclosed_on", models.DateField(null=True)),
                ("reported_on", comparisons.models.fields.ExactJSONField(default=dict)),
                (
                    "comparison",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="takeover",
                        to="comparisons.comparison",
                    ),
                ),
            ],
        ),
    ]
