import django.db.models.deletion
import django.db.models.expressions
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
            name="ApprovedSupplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("agreement_date", models.DateField(verbose_name="agreement signed")),
                ("start_date", models.DateField(verbose_name="listed from")),
                ("end_date", models.DateField(null=True, verbose_name="off the list from")),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="ApprovalEvent",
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
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="supply.approvedsupplier",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="from")),
                (
                    "end_date",
                    models.DateField(
                        help_text="Its start, if it was cancelled.", null=True, verbose_name="until"
                    ),
                ),
                (
                    "signed_end_date",
                    models.DateField(help_text="Before any renewal or early end.", null=True),
                ),
                (
                    "rebill_from",
                    models.DateField(help_text="While issued bills await a correction.", null=True),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contracts",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "service contract",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="ContractAmendment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                ("start_date", models.DateField()),
                ("firm_demand", common.db.fields.QuantityField()),
                ("interruptible_demand", common.db.fields.QuantityField()),
                ("storage_entitlement", common.db.fields.QuantityField()),
                ("has_upstream", models.BooleanField()),
                ("riders", models.JSONField()),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="supply.contract",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ContractDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("volume", "Volume"), ("withdrawal", "Withdrawal")], max_length=10
                    ),
                ),
                ("date", models.DateField()),
                ("quantity", common.db.fields.QuantityField()),
                ("entered_by", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="days",
                        to="supply.contract",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="ContractInterruption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("issued_at", models.DateTimeField()),
                ("starts_at", models.DateTimeField()),
                (
                    "ends_at",
                    models.DateTimeField(help_text="Its start, if it was called off.", null=True),
                ),
                (
                    "limit",
                    common.db.fields.QuantityField(
                        help_text="A day's gas, if an event cuts firm service too.", null=True
                    ),
                ),
                ("cause", models.TextField()),
                ("told", models.CharField(blank=True, max_length=200)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="interruptions",
                        to="supply.contract",
                    ),
                ),
                (
                    "notice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.notice",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ContractPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                ("year", models.PositiveSmallIntegerField()),
                ("code", models.CharField(max_length=56)),
                ("rate", common.db.fields.RateField()),
                ("is_multi_year", models.BooleanField()),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="supply.contract",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ContractTransition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("commissioning", "Commissioning"),
                            ("decommissioning", "Decommissioning"),
                        ],
                        max_length=16,
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                (
                    "demand",
                    common.db.fields.QuantityField(
                        help_text="The part of the contract demand that is not charged for."
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transitions",
                        to="supply.contract",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.meter",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Curtailment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="first day")),
                ("end_date", models.DateField(null=True, verbose_name="lifted from")),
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
                ("lifted", models.TextField(blank=True, help_text="By whom, when and why.")),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="curtailments",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="CurtailedUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("used", common.db.fields.QuantityField()),
                (
                    "authorized",
                    models.PositiveBigIntegerField(help_text="Empty if it was not cut.", null=True),
                ),
                ("overrun", common.db.fields.QuantityField()),
                ("actor", models.CharField(max_length=150)),
                ("withdrawn", models.TextField(blank=True, help_text="By whom, and why.")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="curtailed_uses",
                        to="accounts.account",
                    ),
                ),
                (
                    "curtailment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="supply.curtailment",
                    ),
                ),
            ],
            options={
                "verbose_name": "day's curtailed use",
                "verbose_name_plural": "curtailed use",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="CurtailmentStage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("shortfall", models.PositiveBigIntegerField()),
                ("uncovered", models.PositiveBigIntegerField()),
                ("stored_steps", models.JSONField()),
                ("reason", models.TextField()),
                ("actor", models.CharField(max_length=150)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "curtailment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stages",
                        to="supply.curtailment",
                    ),
                ),
                (
                    "edition",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.edition",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="AuthorizedVolume",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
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
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("stated", "Stated"),
                            ("a-year-before", "A year before"),
                            ("latest-use", "Latest use"),
                            ("billed-history", "Billed history"),
                        ],
                        max_length=16,
                    ),
                ),
                ("total", models.PositiveBigIntegerField(verbose_name="requirement")),
                ("boiler_fuel", models.PositiveBigIntegerField()),
                ("plant_protection", models.PositiveBigIntegerField()),
                ("own_gas", models.PositiveBigIntegerField()),
                ("cuts", models.JSONField(help_text="What each step took.")),
                ("cut", models.PositiveBigIntegerField()),
                ("authorized", models.PositiveBigIntegerField()),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "stage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="volumes",
                        to="supply.curtailmentstage",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="CustomerGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="customer_groups",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="DailyRequirement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="from")),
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
                ("total", common.db.fields.QuantityField()),
                ("boiler_fuel", common.db.fields.QuantityField()),
                ("plant_protection", common.db.fields.QuantityField()),
                (
                    "own_gas",
                    common.db.fields.QuantityField(
                        help_text="If empty, a transporter brings all of it.", null=True
                    ),
                ),
                ("actor", models.CharField(max_length=150)),
                ("withdrawn", models.TextField(blank=True, help_text="By whom, and why.")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="requirements",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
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
            name="Draw",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(verbose_name="billing cycle")),
                ("date", models.DateField(verbose_name="drawn on")),
                ("seed", models.CharField(max_length=64)),
                ("suppliers", models.JSONField(help_text="The names that were in the draw.")),
                ("accounts", models.PositiveIntegerField()),
                ("actor", models.CharField(max_length=150)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="draws",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "reassignment",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="FirstService",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "premises",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="first_service",
                        to="accounts.premises",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change"),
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
            name="OverrunCost",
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
                            ("additional-gas", "Additional gas bought"),
                            ("supplier-penalty", "Supplier's penalty"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "reference",
                    models.CharField(help_text="Of the supplier's invoice.", max_length=64),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("amount", common.db.fields.MoneyField()),
                ("actor", models.CharField(max_length=150)),
                ("withdrawn", models.TextField(blank=True, help_text="By whom, and why.")),
                (
                    "curtailment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="costs",
                        to="supply.curtailment",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change"),
            },
        ),
        migrations.CreateModel(
            name="OverrunCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("overrun", common.db.fields.QuantityField()),
                ("amount", common.db.fields.MoneyField(help_text="Before tax.")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        help_text="None if under a cent.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
                (
                    "cost",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="supply.overruncost",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OverrunTermination",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("last_overrun", models.DateField()),
                (
                    "authorized",
                    models.PositiveBigIntegerField(
                        help_text="The volume that it overran that day."
                    ),
                ),
                ("end_date", models.DateField(null=True, verbose_name="ended")),
                ("outcome", models.TextField(blank=True)),
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.case",
                    ),
                ),
                (
                    "curtailment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="terminations",
                        to="supply.curtailment",
                    ),
                ),
                (
                    "stay",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.hold",
                    ),
                ),
            ],
            options={
                "verbose_name": "termination",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="RateDeparture",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("written-notice", "Written notice"),
                            ("yearly-review", "Yearly review"),
                            ("end-of-term", "End of term"),
                        ],
                        max_length=16,
                    ),
                ),
                ("notice_on", models.DateField(null=True, verbose_name="notice received")),
                ("old_schedule", models.CharField(max_length=48)),
                ("schedule", models.CharField(max_length=48)),
                ("start_date", models.DateField(verbose_name="from")),
                ("withdrawn_on", models.DateField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rate_departures",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change"),
            },
        ),
        migrations.CreateModel(
            name="RateReview",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("ccf", common.db.fields.QuantityField(null=True, verbose_name="Ccf in the year")),
                (
                    "finding",
                    models.CharField(
                        choices=[
                            ("qualifies", "Qualifies"),
                            ("uses-too-little", "Uses too little"),
                            ("uses-too-much", "Uses too much"),
                            ("no-full-year-yet", "No full year yet"),
                        ],
                        max_length=20,
                    ),
                ),
                ("next_date", models.DateField(verbose_name="next review")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rate_reviews",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view",),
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
                "abstract": False,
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
            name="RetailRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(verbose_name="month of posting")),
                ("median", common.db.fields.RateField()),
                (
                    "known_frozen",
                    models.BooleanField(default=False, help_text="Spares a search of the bills."),
                ),
                (
                    "reviewed",
                    models.BooleanField(
                        default=False, help_text="Missing offers have been flagged."
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="retail_rates",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "monthly price",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField()),
                ("stored_facts", models.JSONField()),
                ("is_monthly", models.BooleanField(verbose_name="monthly balancing")),
                ("delivered", common.db.fields.QuantityField()),
                (
                    "net",
                    common.db.fields.QuantityField(
                        help_text="Delivered, less unaccounted-for gas."
                    ),
                ),
                ("consumed", common.db.fields.QuantityField()),
                ("opening", common.db.fields.QuantityField()),
                (
                    "closing",
                    common.db.fields.QuantityField(
                        help_text="Carried to the next month. Positive for a surplus."
                    ),
                ),
                (
                    "is_held",
                    models.BooleanField(help_text="The surplus has a month to be worked off."),
                ),
                ("has_excess", models.BooleanField(verbose_name="excess imbalance")),
                (
                    "total",
                    common.db.fields.MoneyField(help_text="With tax. Negative for a credit."),
                ),
                ("date", models.DateField(verbose_name="settled on")),
                ("actor", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
                ("replaced", models.BooleanField(default=False)),
                (
                    "edition",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.edition",
                    ),
                ),
                (
                    "group",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="settlements",
                        to="supply.customergroup",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="supply.settlement",
                    ),
                ),
            ],
            options={
                "verbose_name": "imbalance statement",
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="SettlementLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        choices=[("shortfall", "Shortfall"), ("surplus", "Surplus")], max_length=10
                    ),
                ),
                ("description", models.TextField()),
                ("quantity", common.db.fields.QuantityField()),
                ("rate", common.db.fields.RateField()),
                ("amount", common.db.fields.MoneyField()),
                ("tax", common.db.fields.MoneyField()),
                ("source", models.TextField()),
                ("note", models.TextField()),
                (
                    "posting",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imbalance_lines",
                        to="billing.posting",
                    ),
                ),
                (
                    "settlement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="supply.settlement",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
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
            name="StorageAuthorization",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                ("start_date", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "quantity",
                    common.db.fields.QuantityField(
                        help_text="For each day, above the entitlement."
                    ),
                ),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="authorizations",
                        to="supply.contract",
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
                    "account",
                    models.OneToOneField(
                        help_text="Holds its remittances.",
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
                        related_name="suppliers",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="Remittance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("amount", common.db.fields.MoneyField()),
                ("reference", models.CharField(max_length=64)),
                (
                    "posting",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="remittance",
                        to="billing.posting",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="remittances",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="Participation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("joined_date", models.DateField()),
                (
                    "customers",
                    models.PositiveIntegerField(help_text="Under contract, outside the programme."),
                ),
                ("annual_mcf", common.db.fields.QuantityField()),
                ("qualified", models.BooleanField()),
                (
                    "ending",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("withdrawn", "Withdrawn"),
                            ("disqualified", "Disqualified"),
                            ("too-small", "Too small"),
                        ],
                        max_length=16,
                    ),
                ),
                ("notice_date", models.DateField(null=True)),
                (
                    "last_month",
                    models.DateField(help_text="The last billing cycle that it serves.", null=True),
                ),
                (
                    "barred_until",
                    models.DateField(help_text="The last day of a disqualification.", null=True),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="participations",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "ordering": ["joined_date"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("month", models.DateField(db_index=True, verbose_name="month of posting")),
                ("price", common.db.fields.RateField()),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("entered_by", models.CharField(max_length=150)),
                ("withdrawn", models.TextField(blank=True, help_text="By whom, when and why.")),
                (
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="offers",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change"),
            },
        ),
        migrations.AddField(
            model_name="approvedsupplier",
            name="supplier",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="approvals",
                to="supply.supplier",
            ),
        ),
        migrations.CreateModel(
            name="SupplierEvent",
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
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SupplierRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lowest_offer", common.db.fields.RateField(null=True)),
                (
                    "price",
                    common.db.fields.RateField(help_text="What its customers pay.", null=True),
                ),
                (
                    "rate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="suppliers",
                        to="supply.retailrate",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rates",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SupplyChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("assigned", "Assigned"),
                            ("supplier-left", "Supplier left"),
                            ("drawn", "Drawn"),
                            ("chosen", "Chosen"),
                            ("new-occupant", "New occupant"),
                            ("earlier-system", "Earlier system"),
                        ],
                        max_length=16,
                    ),
                ),
                ("schedule", models.CharField(max_length=48)),
                ("start_date", models.DateField(verbose_name="from")),
                (
                    "month",
                    models.DateField(help_text="The billing cycle of an assignment.", null=True),
                ),
                (
                    "previous",
                    models.JSONField(default=dict, help_text="The terms that a choice replaced."),
                ),
                ("undone", models.BooleanField(default=False)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.CharField(max_length=150)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supply_changes",
                        to="accounts.account",
                    ),
                ),
                (
                    "draw",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="supply.draw",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "change of supply",
                "verbose_name_plural": "changes of supply",
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="SupplyElection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "option",
                    models.CharField(
                        choices=[
                            ("company", "Company"),
                            ("supplier", "Supplier"),
                            ("own-operator", "Own operator"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("customer-choice", "Customer choice"),
                            ("payment-default", "Payment default"),
                            ("supplier-left-the-list", "Supplier left the list"),
                        ],
                        max_length=24,
                    ),
                ),
                ("received_on", models.DateField(verbose_name="received")),
                ("agreement_signed_on", models.DateField(null=True)),
                ("operator_agreement_signed_on", models.DateField(null=True)),
                ("start_date", models.DateField(verbose_name="from")),
                ("withdrawn_on", models.DateField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supply_elections",
                        to="accounts.account",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="elections",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="SupplierDrop",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("received_on", models.DateField(verbose_name="received")),
                ("reference", models.CharField(max_length=64)),
                ("closed_on", models.DateField(null=True)),
                ("outcome", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supplier_drops",
                        to="accounts.account",
                    ),
                ),
                (
                    "security",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.deposit",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="drops",
                        to="supply.supplier",
                    ),
                ),
                (
                    "election",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="supply.supplyelection",
                    ),
                ),
            ],
            options={
                "verbose_name": "drop form",
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="SupplyLapse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField(verbose_name="from")),
                ("end_date", models.DateField(null=True, verbose_name="until")),
                ("reason", models.TextField(verbose_name="what was found")),
                (
                    "is_priced",
                    models.BooleanField(
                        default=False, help_text="Its days are on the schedule for it."
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supply_lapses",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "use without supply",
                "verbose_name_plural": "use without supply",
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="TermWarning",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("end_date", models.DateField()),
                (
                    "is_overdue",
                    models.BooleanField(
                        default=False,
                        help_text="Staff have been told that the term ended with no move.",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="term_warnings",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="TransportAgreement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "service",
                    models.CharField(
                        choices=[("firm", "Firm"), ("interruptible", "Interruptible")],
                        max_length=16,
                    ),
                ),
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
                (
                    "capacity",
                    common.db.fields.QuantityField(
                        help_text="Reserved for each day of firm service.", null=True
                    ),
                ),
                ("delivery_point", models.CharField(max_length=200)),
                (
                    "qualified_by",
                    models.TextField(help_text="The use on which it was found eligible."),
                ),
                ("start_date", models.DateField(verbose_name="from")),
                (
                    "term_start",
                    models.DateField(help_text="Earlier, if an earlier system served it at first."),
                ),
                (
                    "opening",
                    common.db.fields.QuantityField(
                        default=0, help_text="Gas carried in from that system."
                    ),
                ),
                (
                    "terms_before",
                    models.JSONField(help_text="The account's, for if this is cancelled."),
                ),
                ("term_months", models.PositiveIntegerField()),
                ("renewal_months", models.PositiveIntegerField()),
                ("notice_days", models.PositiveIntegerField()),
                ("notice_date", models.DateField(null=True)),
                (
                    "notice_by",
                    models.CharField(
                        blank=True,
                        choices=[("customer", "Customer"), ("company", "Company")],
                        max_length=8,
                    ),
                ),
                ("end_date", models.DateField(null=True, verbose_name="ends")),
                (
                    "stopped_on",
                    models.DateField(help_text="The account's stop, if that ended it.", null=True),
                ),
                ("end_before_stop", models.DateField(null=True)),
                ("settled_until", models.DateField()),
                (
                    "monthly_required_by",
                    models.DateField(
                        help_text="The month whose excess made monthly balancing a required service.",
                        null=True,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transport_agreements",
                        to="accounts.account",
                    ),
                ),
                (
                    "supplier",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="supply.supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "transportation agreement",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.AddField(
            model_name="settlement",
            name="agreement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="settlements",
                to="supply.transportagreement",
            ),
        ),
        migrations.CreateModel(
            name="GroupMember",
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
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="members",
                        to="supply.customergroup",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="supply.transportagreement",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="FlexedRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=56)),
                ("start_date", models.DateField()),
                ("rate", common.db.fields.RateField()),
                ("filed_rate", common.db.fields.RateField()),
                ("variable_cost", common.db.fields.RateField(null=True)),
                ("unavoidable_cost", common.db.fields.RateField(null=True)),
                ("reason", models.TextField()),
                ("actor", models.CharField(max_length=150)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flexed_rates",
                        to="supply.transportagreement",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="DailyFigure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("nominated", "Nominated"),
                            ("delivered", "Delivered"),
                            ("consumed", "Consumed"),
                            ("penalty", "Penalty"),
                        ],
                        max_length=10,
                    ),
                ),
                ("value", common.db.fields.QuantityField()),
                ("replaced", models.BooleanField(default=False)),
                ("entered_by", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="figures",
                        to="supply.transportagreement",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="TransportCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("description", models.TextField()),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="The pipeline's invoice.", max_length=64
                    ),
                ),
                (
                    "closed_out",
                    common.db.fields.QuantityField(
                        default=0, help_text="The part of the last balance that it ends."
                    ),
                ),
                ("reversed", models.BooleanField(default=False)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="supply.transportagreement",
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transport_charge",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="TransportInterruption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                (
                    "end_date",
                    models.DateField(help_text="The first day of service again.", null=True),
                ),
                ("reason", models.TextField()),
                (
                    "told",
                    models.CharField(
                        blank=True, help_text="The attempt at verbal notice.", max_length=200
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="interruptions",
                        to="supply.transportagreement",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="UpstreamCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
                ("date", models.DateField()),
                (
                    "name",
                    models.CharField(help_text="The book's input that takes it.", max_length=48),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("reference", models.CharField(max_length=64)),
                (
                    "contract",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="supply.contract",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="UsageFigure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("mcf", common.db.fields.QuantityField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="usage_figures",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.CreateModel(
            name="UsageReview",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "limit_mcf",
                    common.db.fields.QuantityField(
                        help_text="The annual usage that it was not known to be over."
                    ),
                ),
                (
                    "evidence",
                    models.PositiveIntegerField(
                        help_text="Its bills, past usage and figures, counted."
                    ),
                ),
                ("date", models.DateField()),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Waiver",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField()),
                ("reason", models.TextField()),
                ("actor", models.CharField(max_length=150)),
                ("withdrawn", models.BooleanField(default=False)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="waivers",
                        to="supply.transportagreement",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add",),
            },
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="contract_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("end_date", None), ("end_date__gt", models.F("start_date")), _connector="OR"
                ),
                fields=("account", "start_date"),
                name="one_contract_a_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="contractamendment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("contract", "start_date"),
                name="one_amendment_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="contractday",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gte", 0)), name="day_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="contractday",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("contract", "kind", "date"),
                name="one_figure_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="contractprice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("contract", "year", "code"),
                name="one_price_a_year",
            ),
        ),
        migrations.AddConstraint(
            model_name="contracttransition",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="transition_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="contracttransition",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("contract", "start_date"),
                name="one_transition_a_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="curtailment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)),
                fields=("utility",),
                name="one_open_curtailment",
            ),
        ),
        migrations.AddConstraint(
            model_name="curtailment",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date", None), ("end_date__gte", models.F("start_date")), _connector="OR"
                ),
                name="curtailment_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="curtaileduse",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", "")),
                fields=("account", "date"),
                name="one_curtailed_use",
            ),
        ),
        migrations.AddConstraint(
            model_name="authorizedvolume",
            constraint=models.UniqueConstraint(
                fields=("stage", "account"), name="one_authorized_volume"
            ),
        ),
        migrations.AddConstraint(
            model_name="authorizedvolume",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "total",
                        django.db.models.expressions.CombinedExpression(
                            models.F("cut"), "+", models.F("authorized")
                        ),
                    )
                ),
                name="authorized_adds_up",
            ),
        ),
        migrations.AddConstraint(
            model_name="customergroup",
            constraint=models.UniqueConstraint(
                fields=("utility", "name"), name="one_customer_group_a_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="dailyrequirement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", "")),
                fields=("account", "start_date"),
                name="one_requirement_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="deliverer",
            constraint=models.UniqueConstraint(fields=("utility", "name"), name="one_deliverer"),
        ),
        migrations.AddConstraint(
            model_name="draw",
            constraint=models.UniqueConstraint(fields=("utility", "month"), name="one_draw"),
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
            model_name="overruncost",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", "")),
                fields=("curtailment", "kind", "reference"),
                name="one_overrun_cost",
            ),
        ),
        migrations.AddConstraint(
            model_name="overruncharge",
            constraint=models.UniqueConstraint(
                fields=("cost", "account"), name="one_overrun_charge"
            ),
        ),
        migrations.AddConstraint(
            model_name="ratedeparture",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn_on", None)),
                fields=("account", "start_date"),
                name="one_rate_departure_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="ratereview",
            constraint=models.UniqueConstraint(
                fields=("account", "date"), name="one_rate_review_a_day"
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
            model_name="retailrate",
            constraint=models.UniqueConstraint(fields=("utility", "month"), name="one_median"),
        ),
        migrations.AddConstraint(
            model_name="stoppage",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)), fields=("point",), name="one_open_stoppage"
            ),
        ),
        migrations.AddConstraint(
            model_name="storageauthorization",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("contract", "start_date"),
                name="one_authorization_a_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="supplier",
            constraint=models.UniqueConstraint(fields=("utility", "name"), name="one_supplier"),
        ),
        migrations.AddConstraint(
            model_name="remittance",
            constraint=models.UniqueConstraint(
                fields=("supplier", "reference"), name="one_remittance"
            ),
        ),
        migrations.AddConstraint(
            model_name="remittance",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount", 0), _negated=True), name="remittance_not_zero"
            ),
        ),
        migrations.AddConstraint(
            model_name="participation",
            constraint=models.UniqueConstraint(
                fields=("supplier", "joined_date"), name="one_joining_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="participation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ending", ""), ("qualified", True)),
                fields=("supplier",),
                name="one_open_participation",
            ),
        ),
        migrations.AddConstraint(
            model_name="offer",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", "")),
                fields=("supplier", "month", "price"),
                name="one_offer_a_price",
            ),
        ),
        migrations.AddConstraint(
            model_name="approvedsupplier",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="approved_supplier_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="approvedsupplier",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)),
                fields=("supplier",),
                name="one_open_approval",
            ),
        ),
        migrations.AddConstraint(
            model_name="supplierrate",
            constraint=models.UniqueConstraint(fields=("rate", "supplier"), name="one_rate_each"),
        ),
        migrations.AddConstraint(
            model_name="supplychange",
            constraint=models.UniqueConstraint(fields=("draw", "account"), name="drawn_once"),
        ),
        migrations.AddConstraint(
            model_name="supplyelection",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn_on", None)),
                fields=("account", "start_date"),
                name="one_supply_election_a_day",
            ),
        ),
        migrations.AddConstraint(
            model_name="supplyelection",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("option", "company"), ("agreement_signed_on__isnull", False), _connector="OR"
                ),
                name="third_party_supply_is_signed_for",
            ),
        ),
        migrations.AddConstraint(
            model_name="supplierdrop",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed_on", None)), fields=("account",), name="one_open_drop"
            ),
        ),
        migrations.AddConstraint(
            model_name="supplylapse",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="supply_lapse_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="supplylapse",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)),
                fields=("account",),
                name="one_open_supply_lapse",
            ),
        ),
        migrations.AddConstraint(
            model_name="termwarning",
            constraint=models.UniqueConstraint(
                fields=("account", "end_date"), name="one_term_warning"
            ),
        ),
        migrations.AddConstraint(
            model_name="transportagreement",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="transport_agreement_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="transportagreement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)),
                fields=("account",),
                name="one_open_transport_agreement",
            ),
        ),
        migrations.AddConstraint(
            model_name="transportagreement",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("capacity__isnull", False), ("service", "firm")),
                    models.Q(("capacity", None), ("service", "interruptible")),
                    _connector="OR",
                ),
                name="only_firm_service_has_capacity",
            ),
        ),
        migrations.AddConstraint(
            model_name="settlement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("replaced", False)),
                fields=("agreement", "month"),
                name="one_settlement_a_month",
            ),
        ),
        migrations.AddConstraint(
            model_name="groupmember",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="group_member_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="groupmember",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)),
                fields=("agreement",),
                name="in_one_customer_group",
            ),
        ),
        migrations.AddConstraint(
            model_name="dailyfigure",
            constraint=models.CheckConstraint(
                condition=models.Q(("value__gte", 0)), name="daily_figure_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="dailyfigure",
            constraint=models.UniqueConstraint(
                condition=models.Q(("replaced", False)),
                fields=("agreement", "date", "kind"),
                name="one_daily_figure",
            ),
        ),
        migrations.AddConstraint(
            model_name="transportcharge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("reversed", False), models.Q(("reference", ""), _negated=True)),
                fields=("agreement", "reference"),
                name="a_pipeline_cost_is_passed_on_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="transportinterruption",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="transport_interruption_dates",
            ),
        ),
        migrations.AddConstraint(
            model_name="transportinterruption",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)),
                fields=("agreement",),
                name="one_transport_interruption",
            ),
        ),
        migrations.AddConstraint(
            model_name="upstreamcharge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("withdrawn", False)),
                fields=("contract", "name", "reference"),
                name="one_cost_a_reference",
            ),
        ),
        migrations.AddConstraint(
            model_name="waiver",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end_date__isnull", True),
                    ("end_date__gte", models.F("start_date")),
                    _connector="OR",
                ),
                name="waiver_dates",
            ),
        ),
    ]
