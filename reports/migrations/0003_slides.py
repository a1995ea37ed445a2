from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("reports", "0002_authors_own")]

    operations = [
        migrations.AlterField(
            model_name="rendering",
            name="format",
            field=models.CharField(
                choices=[("pdf", "PDF"), ("docx", "Word"), ("pptx", "PowerPoint")], max_length=8
            ),
        ),
    ]
