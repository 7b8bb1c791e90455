import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import common.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("billing", "0001_initial"),
        ("orders", "0001_initial"),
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
                ("address", models.CharField(blank=True, max_length=300)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("barred_on", models.DateField(null=True)),
                (
                    "account",
                    models.OneToOneField(
                        help_text="For its invoices and letters alone, never one that takes gas.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliverer",
                        to="accounts.account",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliverers",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "permissions": [
                    ("bar_deliverer", "Can bar a deliverer for good"),
                    ("invoice_deliverer", "Can invoice a deliverer"),
                ],
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="HeatReading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("place", models.CharField(max_length=100)),
                ("date", models.DateField()),
                ("btu_per_cf", common.db.fields.QuantityField(verbose_name="Btu/scf, dry")),
                (
                    "mcf",
                    common.db.fields.QuantityField(
                        help_text="None for a sample.", null=True, verbose_name="Mcf received"
                    ),
                ),
                ("entered_by", models.CharField(max_length=150)),
                ("withdrawn", models.TextField(blank=True, help_text="By whom, when and why.")),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="heat_readings",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "heating value",
                "default_permissions": ("add", "view"),
            },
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
                ("location", models.CharField(blank=True, max_length=300)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("applied", "Applied"),
                            ("accepted", "Accepted"),
                            ("partly-refused", "Partly refused"),
                            ("refused", "Refused"),
                            ("barred", "Barred"),
                        ],
                        default="applied",
                        max_length=16,
                    ),
                ),
                ("applied_on", models.DateField(null=True)),
                (
                    "bears_costs",
                    models.BooleanField(default=False, help_text="The deliverer has agreed to."),
                ),
                ("studied_on", models.DateField(null=True)),
                ("equipped_on", models.DateField(null=True)),
                ("agreement_signed_on", models.DateField(null=True)),
                ("meter", models.CharField(blank=True, max_length=64)),
                ("shutoff_required", models.BooleanField(default=False)),
                (
                    "has_shutoff",
                    models.BooleanField(default=False, verbose_name="automatic shut-off"),
                ),
                (
                    "start_date",
                    models.DateField(help_text="When its gas was first accepted.", null=True),
                ),
                (
                    "deliverer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="supply.deliverer",
                    ),
                ),
                (
                    "end_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                ("orders", models.ManyToManyField(related_name="+", to="orders.order")),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="PointLimit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("extra-constituent", "Extra constituent"),
                            ("agreed-limit", "Agreed limit"),
                            ("deviation", "Deviation"),
                        ],
                        max_length=20,
                    ),
                ),
                ("parameter", models.CharField(max_length=100)),
                ("name", models.CharField(max_length=100)),
                ("unit", models.CharField(blank=True, max_length=20)),
                ("low", common.db.fields.RateField(null=True)),
                ("high", common.db.fields.RateField(null=True)),
                ("strict", models.BooleanField(default=False)),
                ("start_date", models.DateField()),
                (
                    "end_date",
                    models.DateField(
                        help_text="The first day on which it no longer holds.", null=True
                    ),
                ),
                ("grounds", models.TextField()),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="own_limits",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MeterChart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(help_text="The last day that it records.")),
                ("filed_at", models.CharField(max_length=200)),
                ("keep_through", models.DateField()),
                ("discarded_on", models.DateField(null=True)),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charts",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="LabTest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("parameters", models.JSONField()),
                ("notice_date", models.DateField()),
                ("cancelled", models.BooleanField(default=False)),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lab_tests",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="GasResult",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "taken_at",
                    models.DateTimeField(help_text="The start of the day, if no time was given."),
                ),
                (
                    "method",
                    models.CharField(choices=[("field", "Field"), ("lab", "Lab")], max_length=5),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[("file", "File"), ("hand", "By hand"), ("analyser", "Analyser")],
                        max_length=8,
                    ),
                ),
                (
                    "derived",
                    models.BooleanField(help_text="Worked out from the rest of its sample."),
                ),
                ("reported_name", models.CharField(max_length=200)),
                ("reported_value", models.CharField(max_length=64)),
                ("reported_unit", models.CharField(blank=True, max_length=64)),
                (
                    "basis",
                    models.CharField(
                        choices=[("dry", "Dry"), ("saturated", "Saturated")],
                        help_text="As reported.",
                        max_length=9,
                    ),
                ),
                ("parameter", models.CharField(max_length=200)),
                (
                    "form",
                    models.CharField(
                        help_text="Exact, a bound, a non-detect or a finding.", max_length=6
                    ),
                ),
                (
                    "value",
                    common.db.fields.QuantityField(
                        help_text="In the unit and on the basis of the limit.", null=True
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=64)),
                (
                    "limit",
                    models.CharField(
                        help_text="The one that it was judged against.", max_length=80
                    ),
                ),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("fail", "Fail"),
                            ("inconclusive", "Inconclusive"),
                            ("noted", "Noted"),
                        ],
                        max_length=12,
                    ),
                ),
                ("entered_by", models.CharField(max_length=150)),
                ("entered_at", models.DateTimeField()),
                ("void", models.BooleanField(default=False)),
                ("void_reason", models.TextField(blank=True)),
                (
                    "point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="results",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="DeviationRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("received_on", models.DateField()),
                ("writing", models.TextField()),
                ("parameter", models.CharField(max_length=100)),
                ("name", models.CharField(max_length=100, verbose_name="parameter")),
                ("unit", models.CharField(blank=True, max_length=20)),
                ("low", common.db.fields.RateField(null=True)),
                ("high", common.db.fields.RateField(null=True)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("granted", "Granted"),
                            ("denied", "Denied"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                (
                    "findings",
                    models.JSONField(
                        default=list, help_text="Each factor's words, with its finding."
                    ),
                ),
                ("decided_on", models.DateField(null=True)),
                ("decided_by", models.CharField(blank=True, max_length=150)),
                ("reason", models.TextField(blank=True)),
                (
                    "granted",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="request",
                        to="supply.pointlimit",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deviation_requests",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "verbose_name": "request to deviate",
                "verbose_name_plural": "requests to deviate",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("mcf", common.db.fields.QuantityField()),
                ("entered_by", models.CharField(max_length=150)),
                ("replaced", models.BooleanField(default=False)),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="DelivererEvent",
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
                    "deliverer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="supply.deliverer",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="DelivererCost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "expense",
                    models.CharField(
                        choices=[
                            ("study", "Study or analysis"),
                            ("meter", "Meter"),
                            ("equipment", "Shut-off, regulator, filter or other equipment"),
                            ("monitoring", "Continuous monitoring"),
                            ("lab-test", "Lab test"),
                            ("btu-determination", "Btu determination"),
                            ("meter-test", "Meter test"),
                        ],
                        max_length=20,
                    ),
                ),
                ("description", models.CharField(max_length=120)),
                ("date", models.DateField()),
                ("amount", common.db.fields.MoneyField()),
                (
                    "posting",
                    models.OneToOneField(
                        help_text="None if the company pays.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="costs",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="DailySummary",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("parameter", models.CharField(max_length=200)),
                (
                    "method",
                    models.CharField(choices=[("field", "Field"), ("lab", "Lab")], max_length=5),
                ),
                ("count", models.PositiveIntegerField()),
                ("failures", models.PositiveIntegerField()),
                ("inconclusive", models.PositiveIntegerField()),
                ("low", common.db.fields.QuantityField(null=True)),
                ("high", common.db.fields.QuantityField(null=True)),
                ("last_at", models.DateTimeField()),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("fail", "Fail"),
                            ("inconclusive", "Inconclusive"),
                            ("noted", "Noted"),
                        ],
                        help_text="A lab's worst of the day, or the last in the field that proved anything.",
                        max_length=12,
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="summaries",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Challenge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("meter", models.CharField(max_length=64)),
                ("requested_on", models.DateField()),
                ("grounds", models.TextField()),
                ("tested_on", models.DateField(null=True)),
                ("witness", models.CharField(blank=True, max_length=200)),
                (
                    "error_percent",
                    common.db.fields.QuantityField(
                        help_text="4 if it ran 4% fast, -4 if slow.", null=True
                    ),
                ),
                (
                    "estimated_from",
                    models.DateField(help_text="None if the volumes stand.", null=True),
                ),
                (
                    "cost",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="supply.deliverercost",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="challenges",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "verbose_name": "meter challenge",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="Remedy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("parameter", models.CharField(max_length=200)),
                ("date", models.DateField()),
                ("evidence", models.TextField()),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="remedies",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "remedies",
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="Stoppage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(null=True)),
                (
                    "daily_limit",
                    common.db.fields.QuantityField(
                        default=0, help_text="The Mcf a day that are still accepted."
                    ),
                ),
                ("reason", models.TextField()),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.order",
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stoppages",
                        to="supply.receiptpoint",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Supplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="As accounts, published prices and the ledger know it.",
                        max_length=64,
                    ),
                ),
                ("address", models.CharField(blank=True, max_length=300)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="suppliers",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.AddConstraint(
            model_name="deliverer",
            constraint=models.UniqueConstraint(fields=("utility", "name"), name="one_deliverer"),
        ),
        migrations.AddConstraint(
            model_name="heatreading",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", "")),
                fields=("utility", "place", "date"),
                name="one_heat_reading",
            ),
        ),
        migrations.AddConstraint(
            model_name="pointlimit",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="point_limit_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="meterchart",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="chart_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="meterchart",
            constraint=models.UniqueConstraint(
                fields=("point", "start_date"), name="one_chart_a_start"
            ),
        ),
        migrations.AddIndex(
            model_name="gasresult",
            index=models.Index(fields=["point", "taken_at"], name="gas_results_in_order"),
        ),
        migrations.AddIndex(
            model_name="gasresult",
            index=models.Index(
                condition=models.Q(("verdict", "fail")),
                fields=["point", "parameter", "taken_at"],
                name="gas_results_that_failed",
            ),
        ),
        migrations.AddConstraint(
            model_name="gasresult",
            constraint=models.UniqueConstraint(
                condition=models.Q(("derived", False), ("void", False)),
                fields=(
                    "point",
                    "taken_at",
                    "method",
                    "basis",
                    "reported_name",
                    "reported_value",
                    "reported_unit",
                ),
                name="one_gas_result",
            ),
        ),
        migrations.AddConstraint(
            model_name="delivery",
            constraint=models.UniqueConstraint(
                condition=models.Q(("replaced", False)),
                fields=("point", "date"),
                name="one_delivery_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="deliverercost",
            constraint=models.UniqueConstraint(
                condition=models.Q(("expense", "btu-determination"), ("posting", None)),
                fields=("point",),
                name="one_free_btu_determination",
            ),
        ),
        migrations.AddConstraint(
            model_name="dailysummary",
            constraint=models.UniqueConstraint(
                fields=("point", "date", "parameter", "method"), name="one_daily_summary"
            ),
        ),
        migrations.AddConstraint(
            model_name="challenge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("tested_on", None)),
                fields=("point",),
                name="one_open_challenge",
            ),
        ),
        migrations.AddConstraint(
            model_name="stoppage",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)), fields=("point",), name="one_open_stoppage"
            ),
        ),
        migrations.AddConstraint(
            model_name="supplier",
            constraint=models.UniqueConstraint(fields=("utility", "name"), name="one_supplier"),
        ),
    ]
