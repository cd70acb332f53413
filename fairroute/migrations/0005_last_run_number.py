from typing import Any

from django.db import migrations, models


def note_last_numbers(apps: Any, schema_editor: Any) -> None:
    runs = apps.get_model("fairroute", "Run").objects.order_by()
    problems = apps.get_model("fairroute", "Problem").objects
    for problem, last in list(runs.values_list("problem_id").annotate(last=models.Max("number"))):
        problems.filter(id=problem).update(last_run_number=last)


class Migration(migrations.Migration):
    dependencies = (("fairroute", "0004_format_2"),)

    operations = (
        migrations.AddField("problem", "last_run_number", models.PositiveIntegerField(default=0)),
        migrations.RunPython(note_last_numbers, migrations.RunPython.noop),
    )
