from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = (("fairroute", "0005_last_run_number"),)

    operations = (
        migrations.CreateModel(
            "Preview",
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
                ("readers", models.CharField(max_length=64)),
                ("data", models.BinaryField()),
            ],
        ),
    )
