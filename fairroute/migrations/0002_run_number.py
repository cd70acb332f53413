from collections import Counter
from typing import Any

from django.db import migrations, models


def number_runs(apps: Any, schema_editor: Any) -> None:
    runs = apps.get_model("fairroute", "Run").objects
    numbered: Counter[object] = Counter()
    for run, problem in list(runs.order_by("created_at", "-id").values_list("id", "problem_id")):
        numbered[problem] += 1
        runs.filter(id=run).update(number=numbered[problem])


class Migration(migrations.Migration):
    dependencies = (("fairroute", "0001_initial"),)

    operations = (
        migrations.AddField("run", "number", models.PositiveIntegerField(default=1)),
        migrations.RunPython(number_runs, migrations.RunPython.noop),
    )
