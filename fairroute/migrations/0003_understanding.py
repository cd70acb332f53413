import uuid
from typing import Any

from django.db import migrations, models


def start_lineages(apps: Any, schema_editor: Any) -> None:
    apps.get_model("fairroute", "Problem").objects.update(lineage=models.F("id"))


class Migration(migrations.Migration):
    dependencies = (("fairroute", "0002_run_number"),)

    operations = (
        migrations.AlterField("problem", "format", models.PositiveSmallIntegerField(default=2)),
        migrations.AddField("problem", "lineage", models.UUIDField(default=uuid.uuid4)),
        migrations.AddField("problem", "version", models.PositiveIntegerField(default=1)),
        migrations.RunPython(start_lineages),
        migrations.AddConstraint(
            "problem",
            models.UniqueConstraint(fields=("lineage", "version"), name="one_per_version"),
        ),
        migrations.CreateModel(
            "Understanding",
            [
                (
                    "problem",
                    models.OneToOneField(
                        "fairroute.problem",
                        models.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                    ),
                ),
                ("data", models.BinaryField()),
            ],
        ),
    )
