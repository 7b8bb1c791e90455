import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import common.db.expressions
import common.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("tariffs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=64, unique=True)),
                (
                    "customer_class",
                    models.CharField(
                        choices=[
                            ("residential", "Residential"),
                            ("commercial", "Commercial"),
                            ("industrial", "Industrial"),
                            ("public", "Public"),
                        ],
                        max_length=12,
                        verbose_name="class",
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(blank=True, null=True)),
                ("paperless", models.BooleanField(default=False)),
                (
                    "has_tenants",
                    models.BooleanField(
                        default=False,
                        help_text="The customer is a landlord, and residential tenants live there.",
                    ),
                ),
                (
                    "unmetered_usage",
                    common.db.fields.QuantityField(
                        blank=True,
                        help_text="A month's fixed estimate, in the schedule's unit.",
                        null=True,
                    ),
                ),
                (
                    "code_serial",
                    models.PositiveIntegerField(
                        db_default=0,
                        help_text="Goes up to give the account a new registration code.",
                    ),
                ),
                (
                    "loaded_as",
                    models.JSONField(
                        default=list,
                        help_text="Digests of the rows that it came from, to know them again.",
                    ),
                ),
                (
                    "predecessor",
                    models.ForeignKey(
                        blank=True,
                        help_text="The last occupant, when this one means to use gas in the same way.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="accounts",
                        to="tariffs.utility",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SearchEntry",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="search_entry",
                        serialize=False,
                        to="accounts.account",
                    ),
                ),
                ("words", models.TextField(help_text="Each follows a space.")),
                (
                    "numbers",
                    models.TextField(
                        help_text="The account's and its meters', each between spaces."
                    ),
                ),
                ("is_closed", models.BooleanField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[("third-party", "Third party"), ("guarantor", "Guarantor")],
                        max_length=12,
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("address", models.CharField(max_length=300)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(blank=True, null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contacts",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Customer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.CharField(
                        blank=True, help_text="From an earlier system.", max_length=64
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "mailing_address",
                    models.CharField(
                        blank=True,
                        help_text="If blank, mail goes to the service address.",
                        max_length=300,
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("number", ""), _negated=True),
                        fields=("number",),
                        name="one_customer_a_number",
                    )
                ],
            },
        ),
        migrations.AddField(
            model_name="account",
            name="customer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="accounts",
                to="accounts.customer",
            ),
        ),
        migrations.CreateModel(
            name="Cycle",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64)),
                (
                    "read_day",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="The day of the month. If blank, a month after each account's last read.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                    ),
                ),
                (
                    "window_days",
                    models.PositiveSmallIntegerField(
                        default=5,
                        help_text="A read this many days early still closes the period.",
                        validators=[django.core.validators.MaxValueValidator(10)],
                    ),
                ),
                (
                    "grace_days",
                    models.PositiveSmallIntegerField(
                        default=3,
                        help_text="How long to wait for a missing read before estimating it.",
                        validators=[django.core.validators.MaxValueValidator(25)],
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cycles",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "ordering": ["utility", "code"],
            },
        ),
        migrations.AddField(
            model_name="account",
            name="cycle",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="accounts",
                to="accounts.cycle",
            ),
        ),
        migrations.CreateModel(
            name="DatedQuantity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("source", models.CharField(max_length=32)),
                ("date", models.DateField()),
                ("name", models.CharField(max_length=48)),
                ("quantity", common.db.fields.QuantityField()),
                ("is_usage", models.BooleanField()),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="dated_quantities",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.CharField(max_length=150)),
                ("summary", models.TextField()),
                ("reason", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=64, unique=True)),
                ("dials", models.PositiveSmallIntegerField()),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("cf", "cf"),
                            ("ccf", "Ccf"),
                            ("mcf", "Mcf"),
                            ("m3", "m³"),
                            ("btu", "Btu"),
                            ("therm", "therms"),
                            ("dth", "Dth"),
                            ("mj", "MJ"),
                            ("gj", "GJ"),
                        ],
                        max_length=8,
                    ),
                ),
                ("multiplier", common.db.fields.RateField()),
                (
                    "correction_factor",
                    common.db.fields.RateField(help_text="For pressure and temperature."),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meters",
                        to="tariffs.utility",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(blank=True, null=True)),
                (
                    "removed",
                    models.BooleanField(
                        default=False, help_text="It was not left for the next occupant."
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="installations",
                        to="accounts.account",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="installations",
                        to="accounts.meter",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MeterError",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                (
                    "percent",
                    common.db.fields.RateField(
                        help_text="5 if it registered 105 for every 100 that passed; -5 for 95."
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="errors",
                        to="accounts.meter",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recorded_at", models.DateTimeField(verbose_name="when")),
                ("actor", models.CharField(max_length=150, verbose_name="who")),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("phone", "By phone"),
                            ("counter", "In person"),
                            ("email", "By e-mail"),
                            ("letter", "By letter"),
                        ],
                        max_length=10,
                    ),
                ),
                ("subject", models.CharField(max_length=120)),
                ("text", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notes",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "call",
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="PastUsage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("quantity", common.db.fields.QuantityField()),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("cf", "cf"),
                            ("ccf", "Ccf"),
                            ("mcf", "Mcf"),
                            ("m3", "m³"),
                            ("btu", "Btu"),
                            ("therm", "therms"),
                            ("dth", "Dth"),
                            ("mj", "MJ"),
                            ("gj", "GJ"),
                        ],
                        max_length=8,
                    ),
                ),
                ("estimated", models.BooleanField(default=False)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="past_usage",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="Premises",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("address", models.CharField(max_length=300)),
                ("county", models.CharField(blank=True, max_length=64)),
                ("weather_station", models.CharField(blank=True, max_length=64)),
                ("route_order", models.PositiveIntegerField(default=0)),
                (
                    "gas",
                    models.CharField(
                        choices=[
                            ("on", "On"),
                            ("off", "Off"),
                            ("cut-and-plugged", "Cut and plugged"),
                        ],
                        default="on",
                        max_length=16,
                    ),
                ),
                ("gas_since", models.DateField(blank=True, null=True)),
                (
                    "reverts_to_owner",
                    models.BooleanField(default=False, help_text="Between tenants."),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="owned",
                        to="accounts.customer",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "premises",
            },
        ),
        migrations.AddField(
            model_name="account",
            name="premises",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="accounts",
                to="accounts.premises",
            ),
        ),
        migrations.CreateModel(
            name="Read",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("value", common.db.fields.QuantityField(verbose_name="read")),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("actual", "Actual"),
                            ("customer", "Customer"),
                            ("estimated", "Estimated"),
                            ("daily", "Daily"),
                            ("check", "Check"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "review",
                    models.CharField(
                        choices=[
                            ("none", "None"),
                            ("accepted", "Accepted"),
                            ("rollover", "Rollover"),
                        ],
                        default="none",
                        max_length=10,
                    ),
                ),
                ("void", models.BooleanField(default=False)),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("entered_by", models.CharField(max_length=150)),
                (
                    "meter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reads",
                        to="accounts.meter",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Route",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64)),
                ("description", models.CharField(blank=True, max_length=200)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routes",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "ordering": ["utility", "code"],
            },
        ),
        migrations.AddField(
            model_name="premises",
            name="route",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="stops",
                to="accounts.route",
            ),
        ),
        migrations.CreateModel(
            name="ScheduleSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("schedule", models.CharField(max_length=48)),
                ("service", models.CharField(max_length=48)),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(blank=True, null=True)),
                ("supplier", models.CharField(blank=True, max_length=64)),
                ("inputs", models.JSONField(default=dict)),
                ("negotiated", models.JSONField(default=dict)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="spans",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="StipulatedSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("source", models.CharField(max_length=32)),
                ("schedule", models.CharField(max_length=48)),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(null=True)),
                ("inputs", models.JSONField()),
                ("negotiated", models.JSONField()),
                ("may_exceed", models.JSONField()),
                ("relief", models.JSONField()),
                ("meter_key", models.BigIntegerField(null=True)),
                ("meter_schedule", models.CharField(blank=True, max_length=48)),
                ("charged_once", models.JSONField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stipulations",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Temperature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("station", models.CharField(max_length=64)),
                ("date", models.DateField()),
                ("mean", common.db.fields.QuantityField(verbose_name="mean °F")),
            ],
            options={
                "verbose_name": "day's weather",
                "verbose_name_plural": "weather",
                "constraints": [
                    models.UniqueConstraint(fields=("station", "date"), name="one_mean_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="Alert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.CharField(
                        help_text="What makes it safe to repeat.", max_length=100, unique=True
                    ),
                ),
                ("topic", models.CharField(max_length=60)),
                ("text", models.TextField()),
                (
                    "about",
                    models.CharField(blank=True, help_text="As in orders.order:17.", max_length=80),
                ),
                ("raised_at", models.DateTimeField(verbose_name="raised")),
                ("closed_at", models.DateTimeField(null=True, verbose_name="closed")),
                ("resolution", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="alerts",
                        to="accounts.account",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="alerts",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("closed_at", None)),
                        fields=["topic"],
                        name="open_alerts",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="cycle",
            constraint=models.UniqueConstraint(fields=("utility", "code"), name="one_cycle_a_code"),
        ),
        migrations.AddConstraint(
            model_name="datedquantity",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gte", 0)), name="dated_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="datedquantity",
            constraint=models.UniqueConstraint(
                fields=("account", "date", "source", "name", "is_usage"), name="one_quantity_a_day"
            ),
        ),
        migrations.AddIndex(
            model_name="meter",
            index=models.Index(
                common.db.expressions.WithoutLeadingZeros("number"), name="meter_bare_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="installation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="installation_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="installation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date__isnull", True)),
                fields=("meter",),
                name="a_meter_serves_one_account",
            ),
        ),
        migrations.AddConstraint(
            model_name="metererror",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="meter_error_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="pastusage",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="past_usage_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="pastusage",
            constraint=models.UniqueConstraint(
                fields=("account", "start_date"), name="one_past_usage"
            ),
        ),
        migrations.AddIndex(
            model_name="account",
            index=models.Index(
                common.db.expressions.WithoutLeadingZeros("number"), name="account_bare_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="account_dates",
            ),
        ),
        migrations.AddIndex(
            model_name="read",
            index=models.Index(fields=["meter", "date"], name="read_by_meter"),
        ),
        migrations.AddConstraint(
            model_name="read",
            constraint=models.CheckConstraint(
                condition=models.Q(("value__gte", 0)), name="read_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="read",
            constraint=models.UniqueConstraint(
                condition=models.Q(("void", False)), fields=("meter", "date"), name="one_read_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.UniqueConstraint(fields=("utility", "code"), name="one_route_a_code"),
        ),
        migrations.AddConstraint(
            model_name="schedulespan",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="span_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="schedulespan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date__isnull", True)),
                fields=("account", "service"),
                name="one_open_span_a_service",
            ),
        ),
        migrations.AddConstraint(
            model_name="stipulatedspan",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="stipulation_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="stipulatedspan",
            constraint=models.UniqueConstraint(
                fields=("account", "schedule", "start_date"), name="one_stipulation_a_start"
            ),
        ),
    ]
