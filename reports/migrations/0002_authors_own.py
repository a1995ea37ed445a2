import django.db.models.deletion
from django.db import migrations, models

import comparisons.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0008_roles_of_one_invitation"),
        ("reports", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="claim",
            name="other_comparison",
            field=models.CharField(blank=True, max_length=60),
        ),
        migrations.AddField(
            model_name="passage",
            name="replaces",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="version",
            name="comments_due",
            field=models.DateField(null=True),
        ),
        migrations.CreateModel(
            name="EarlierValue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("element", models.CharField(blank=True, max_length=3)),
                ("source", models.CharField(max_length=120)),
                ("value", models.CharField(max_length=60)),
                ("standard_uncertainty", models.CharField(max_length=60)),
                (
                    "measurand",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_values",
                        to="comparisons.measurand",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="SavedArrangement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("choices", comparisons.models.fields.ExactJSONField()),
                (
                    "comparison",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="comparisons.comparison",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UploadedPicture",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60)),
                ("media_type", models.CharField(max_length=20)),
                ("data", models.TextField()),
                ("width", models.PositiveIntegerField()),
                ("height", models.PositiveIntegerField()),
                (
                    "comparison",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pictures",
                        to="comparisons.comparison",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("comparison", "name"), name="one_picture_a_name"
                    )
                ],
            },
        ),
    ]
