import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("tariffs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Deliverer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliverers",
                        to="tariffs.utility",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ReceiptPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64, unique=True)),
                (
                    "origin",
                    models.CharField(help_text="One of the book's origins of gas.", max_length=48),
                ),
                (
                    "deliverer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="supply.deliverer",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="deliverer",
            constraint=models.UniqueConstraint(fields=("utility", "name"), name="one_deliverer"),
        ),
    ]
