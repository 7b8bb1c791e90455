import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import common.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Edition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("source", models.TextField()),
                ("shipped", models.BooleanField(default=False)),
                ("installed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("installed_by", models.CharField(max_length=150)),
            ],
            options={
                "verbose_name": "tariff book",
            },
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=48, verbose_name="book")),
                ("source", models.TextField()),
                ("reason", models.TextField()),
                ("uploaded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("uploaded_by", models.CharField(max_length=150)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("adopted", "Put into force"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("decided_by", models.CharField(blank=True, max_length=150)),
                (
                    "decision",
                    models.TextField(
                        blank=True, help_text="Why it was put into force or withdrawn."
                    ),
                ),
                (
                    "base",
                    models.ForeignKey(
                        help_text="What was in force at the upload. A new utility has nothing.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.edition",
                    ),
                ),
                (
                    "edition",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.edition",
                    ),
                ),
            ],
            options={
                "verbose_name": "draft book",
            },
        ),
        migrations.CreateModel(
            name="Utility",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=48, unique=True, verbose_name="book")),
                ("name", models.CharField(max_length=200)),
                ("currency", models.CharField(max_length=3)),
                (
                    "date_order",
                    models.CharField(
                        choices=[("mdy", "Month first"), ("dmy", "Day first")],
                        default="mdy",
                        max_length=3,
                        verbose_name="order of dates in files",
                    ),
                ),
                (
                    "weather_station",
                    models.CharField(
                        blank=True,
                        help_text="For premises that name no station of their own.",
                        max_length=64,
                    ),
                ),
                (
                    "phone",
                    models.CharField(
                        blank=True, max_length=40, verbose_name="customer service phone"
                    ),
                ),
                (
                    "emergency_phone",
                    models.CharField(
                        blank=True, max_length=40, verbose_name="24-hour emergency phone"
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="The sender of bills and notices.",
                        max_length=254,
                        verbose_name="e-mail",
                    ),
                ),
                (
                    "alert_email",
                    models.EmailField(
                        blank=True,
                        help_text="Staff on call.",
                        max_length=254,
                        verbose_name="e-mail for alerts",
                    ),
                ),
                ("website", models.CharField(blank=True, max_length=200)),
                (
                    "payment_address",
                    models.TextField(blank=True, help_text="Where to pay.", max_length=300),
                ),
                (
                    "regulator_text",
                    models.TextField(
                        blank=True,
                        help_text="Printed on every bill.",
                        max_length=3000,
                        verbose_name="regulator's paragraphs",
                    ),
                ),
                (
                    "bill_message",
                    models.TextField(blank=True, help_text="Printed on new bills.", max_length=600),
                ),
                (
                    "edition",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.edition",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "utilities",
                "ordering": ["name"],
            },
        ),
        migrations.AddField(
            model_name="edition",
            name="utility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="editions",
                to="tariffs.utility",
            ),
        ),
        migrations.CreateModel(
            name="UsedVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=120)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
                "constraints": [
                    models.UniqueConstraint(fields=("utility", "key"), name="one_used_version")
                ],
            },
        ),
        migrations.CreateModel(
            name="Price",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("series", models.CharField(max_length=48)),
                ("supplier", models.CharField(blank=True, max_length=64)),
                ("effective_date", models.DateField()),
                (
                    "end_date",
                    models.DateField(
                        help_text="For one that is worked out for certain days: the day after them.",
                        null=True,
                    ),
                ),
                ("value", common.db.fields.RateField()),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("entered_by", models.CharField(max_length=150)),
                ("withdrawn", models.TextField(blank=True, help_text="By whom, when and why.")),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("withdrawn", "")),
                        fields=("utility", "series", "supplier", "effective_date"),
                        name="one_price_a_day",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="edition",
            constraint=models.UniqueConstraint(
                models.F("utility"), models.F("number"), name="one_edition_a_number"
            ),
        ),
    ]
