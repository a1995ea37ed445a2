import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import comparisons.clock


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0009_takeovers"),
    ]

    operations = [
        migrations.AddField(
            model_name="comparison",
            name="pilot_limited_to",
            field=models.ManyToManyField(related_name="+", to="comparisons.measurand"),
        ),
        migrations.AddField(
            model_name="message",
            name="attachments",
            field=models.ManyToManyField(related_name="messages", to="comparisons.attachment"),
        ),
        migrations.AddField(
            model_name="protocol",
            name="attachments",
            field=models.ManyToManyField(related_name="protocols", to="comparisons.attachment"),
        ),
        migrations.AddField(
            model_name="protocol",
            name="in_markdown",
            field=models.BooleanField(default=False),  # what is there already is plain text
        ),
        migrations.AlterField(
            model_name="protocol",
            name="in_markdown",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="protocol",
            name="pdf_job",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="comparisons.job",
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="returned_because",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="protocol",
            name="returned_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.CreateModel(
            name="HeldFile",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("page", models.TextField()),
                ("name", models.CharField(max_length=255)),
                ("data", models.BinaryField()),
                ("held_at", models.DateTimeField(default=comparisons.clock.now)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="held_files",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
    ]
