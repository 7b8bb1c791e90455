from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import common.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("billing", "0001_initial"),
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Application",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("received", "Received"),
                            ("refused", "Refused"),
                            ("accepted", "Accepted"),
                            ("started", "Started"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="received",
                        max_length=10,
                    ),
                ),
                ("received_at", models.DateTimeField(verbose_name="received")),
                ("wanted_date", models.DateField(verbose_name="wanted from")),
                ("name", models.CharField(max_length=200)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("mailing_address", models.CharField(blank=True, max_length=300)),
                ("address", models.CharField(max_length=300, verbose_name="service address")),
                ("county", models.CharField(blank=True, max_length=64)),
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
                    "schedule",
                    models.CharField(
                        blank=True, help_text="If blank, the last occupant's.", max_length=48
                    ),
                ),
                ("inputs", models.JSONField(blank=True, default=dict)),
                (
                    "needs_line",
                    models.BooleanField(default=False, verbose_name="needs a new service line"),
                ),
                ("temporary", models.BooleanField(default=False)),
                ("is_owner", models.BooleanField(default=False, verbose_name="owns the premises")),
                (
                    "is_reversion",
                    models.BooleanField(
                        default=False,
                        editable=False,
                        help_text="The owner takes service between tenants.",
                    ),
                ),
                (
                    "reasons",
                    models.JSONField(blank=True, default=list, help_text="Why it stands refused."),
                ),
                (
                    "arrangement",
                    models.TextField(blank=True, help_text="What was agreed about an old debt."),
                ),
                (
                    "account",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="application",
                        to="accounts.account",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="applications",
                        to="accounts.customer",
                    ),
                ),
                (
                    "cycle",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.cycle",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="applications",
                        to="accounts.premises",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="applications",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="Case",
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
                            ("safety", "Safety"),
                            ("tampering", "Tampering"),
                            ("customer-request", "Customer request"),
                            ("nonpayment", "Nonpayment"),
                            ("fraud", "Fraud"),
                            ("no-access", "No access to the meter"),
                            ("curtailment", "Overrunning a curtailment"),
                            ("imbalance", "Failure to balance"),
                            ("no-supply", "Failure to keep a supply"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("cured", "Cured"),
                            ("closed", "Closed"),
                            ("disconnected", "Disconnected"),
                        ],
                        default="open",
                        max_length=12,
                    ),
                ),
                (
                    "contact_date",
                    models.DateField(help_text="A winter contact made in person.", null=True),
                ),
                (
                    "due_before",
                    models.DateField(help_text="Its sum is of debts due before this.", null=True),
                ),
                (
                    "left_out",
                    common.db.fields.MoneyField(
                        default=0, help_text="The part of those debts that was not demanded."
                    ),
                ),
                (
                    "set_aside",
                    common.db.fields.MoneyField(
                        default=0, help_text="What was then disputed or pledged."
                    ),
                ),
                (
                    "notice_mark",
                    models.BigIntegerField(default=0, help_text="The last posting before it."),
                ),
                (
                    "quiet_until",
                    models.DateField(help_text="Until then, the passing of days changes nothing."),
                ),
                ("closed_date", models.DateField(null=True, verbose_name="closed")),
                (
                    "ledger_mark",
                    models.BigIntegerField(default=0, help_text="The last posting when it closed."),
                ),
                ("outcome", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cases",
                        to="accounts.account",
                    ),
                ),
                (
                    "notice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="case",
                        to="billing.notice",
                    ),
                ),
                (
                    "tenants_notice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.notice",
                    ),
                ),
                (
                    "winter_notice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.notice",
                    ),
                ),
            ],
            options={
                "verbose_name": "disconnection case",
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="County",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="As on its premises, in any case.", max_length=64),
                ),
                (
                    "welfare_email",
                    models.EmailField(
                        blank=True, max_length=254, verbose_name="welfare department's e-mail"
                    ),
                ),
                (
                    "services_email",
                    models.EmailField(
                        blank=True,
                        help_text="Give it if the county has asked in writing to hear of shut-offs beforehand.",
                        max_length=254,
                        verbose_name="family services' e-mail",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="counties",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "counties",
            },
        ),
        migrations.CreateModel(
            name="Crew",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=64, unique=True)),
                (
                    "hourly_cost",
                    common.db.fields.MoneyField(
                        blank=True,
                        help_text="For work at cost.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                ("active", models.BooleanField(default=True)),
                (
                    "members",
                    models.ManyToManyField(
                        blank=True, related_name="crews", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "routes",
                    models.ManyToManyField(blank=True, related_name="crews", to="accounts.route"),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="crews",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "permissions": [("work_in_the_field", "Can work a crew's own orders and routes")],
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="Hold",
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
                            ("weather", "A hold for cold weather"),
                            ("stay", "The commission's stay"),
                            ("tenants", "The tenants' payment of the current bill"),
                            ("staff", "A hold by staff"),
                        ],
                        max_length=10,
                    ),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("reason", models.TextField()),
                ("placed_by", models.CharField(max_length=150)),
                ("lifted", models.TextField(blank=True, help_text="By whom, when and why.")),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="holds",
                        to="accounts.account",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="holds",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "permissions": [("hold_everyone", "Can place and lift a company-wide hold")],
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="Listing",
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
                            ("welfare", "Disconnected, for the welfare department"),
                            ("family-services", "To be disconnected, for family services"),
                        ],
                        max_length=16,
                    ),
                ),
                ("county", models.CharField(blank=True, max_length=64)),
                ("date", models.DateField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="listings",
                        to="orders.case",
                    ),
                ),
            ],
            options={
                "verbose_name": "county list entry",
                "verbose_name_plural": "county lists",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="MainExtension",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="From an earlier system.", max_length=64
                    ),
                ),
                ("place", models.CharField(max_length=300)),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("estimated", "Estimated"),
                            ("drawn-up", "Out for signature"),
                            ("agreed", "Agreed"),
                            ("completed", "Completed"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=12,
                    ),
                ),
                ("requested_date", models.DateField(verbose_name="requested")),
                ("estimate_due_date", models.DateField(null=True)),
                ("estimate_date", models.DateField(null=True)),
                ("feet", common.db.fields.QuantityField(null=True)),
                ("cost", common.db.fields.MoneyField(null=True)),
                (
                    "annual_rate",
                    common.db.fields.RateField(
                        help_text="The embedded cost of service, as a fraction.", null=True
                    ),
                ),
                (
                    "terms_date",
                    models.DateField(help_text="The book's terms of this day govern it."),
                ),
                ("special_terms", models.TextField(blank=True)),
                (
                    "refundable",
                    models.BooleanField(
                        default=True, help_text="Only special terms say otherwise."
                    ),
                ),
                ("agreed_date", models.DateField(null=True, verbose_name="agreed")),
                (
                    "refund_until",
                    models.DateField(help_text="The last day on which a tap refunds.", null=True),
                ),
                (
                    "earlier_taps",
                    models.PositiveIntegerField(default=0, help_text="In an earlier system."),
                ),
                ("completed_date", models.DateField(null=True)),
                ("in_rates_date", models.DateField(null=True)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="main_extensions",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="FeasibilityStudy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("prepared_by", models.CharField(max_length=150)),
                ("operation", common.db.fields.RateField(verbose_name="operation and maintenance")),
                ("taxes", common.db.fields.RateField()),
                ("depreciation", common.db.fields.RateField()),
                ("rate_of_return", common.db.fields.RateField(verbose_name="return on rate base")),
                ("basis", models.TextField(blank=True)),
                (
                    "extension",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="studies",
                        to="orders.mainextension",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ExtensionEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("summary", models.TextField()),
                ("actor", models.CharField(max_length=150)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "extension",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="orders.mainextension",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="DevelopmentProject",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("case_number", models.CharField(max_length=64)),
                ("approved_date", models.DateField()),
                ("credit_until", models.DateField()),
                ("funding", common.db.fields.MoneyField()),
                (
                    "extension",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="project",
                        to="orders.mainextension",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MedicalCertificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("received_at", models.DateTimeField(verbose_name="received")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("patient", models.CharField(max_length=200)),
                ("certifier", models.CharField(max_length=200)),
                ("entered_by", models.CharField(max_length=150)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "permissions": [("see_medical", "Can see who is ill, and who certified it")],
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="CertificateUpload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("received_at", models.DateTimeField(verbose_name="received")),
                ("sent_by", models.CharField(max_length=150)),
                ("patient", models.CharField(max_length=200)),
                ("certifier", models.CharField(max_length=200)),
                ("certifier_phone", models.CharField(max_length=40)),
                ("file", models.FileField(help_text="Encrypted.", upload_to="certificates")),
                ("content_type", models.CharField(max_length=20)),
                ("digest", models.CharField(max_length=64)),
                ("held_through", models.DateField(help_text="Empty while it waits.", null=True)),
                ("decided_by", models.CharField(blank=True, max_length=150)),
                ("rejection", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificate_uploads",
                        to="accounts.account",
                    ),
                ),
                (
                    "certificate",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="upload",
                        to="orders.medicalcertificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate sent online",
                "verbose_name_plural": "certificates sent online",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="Order",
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
                            ("turn-on", "Turn on"),
                            ("turn-off", "Turn off"),
                            ("transfer", "Transfer"),
                            ("read", "Read"),
                            ("meter-set", "Meter set"),
                            ("meter-exchange", "Meter exchange"),
                            ("meter-removal", "Meter removal"),
                            ("meter-test", "Meter test"),
                            ("relocation", "Relocation"),
                            ("disconnect", "Disconnect"),
                            ("reconnect", "Reconnect"),
                            ("field-collection", "Field collection"),
                            ("tampering", "Tampering investigation"),
                            ("cut-and-plug", "Cut and plug"),
                            ("tie-in", "Tie-in"),
                            ("leak", "Leak or emergency"),
                            ("construction", "Construction"),
                            ("tariff-copy", "Copy of the tariff"),
                            ("shut-in", "Shut-in of a receipt point"),
                            ("reopen", "Reopening of a receipt point"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "ground",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("safety", "Safety"),
                            ("tampering", "Tampering"),
                            ("customer-request", "Customer request"),
                            ("nonpayment", "Nonpayment"),
                            ("fraud", "Fraud"),
                            ("no-access", "No access to the meter"),
                            ("curtailment", "Overrunning a curtailment"),
                            ("imbalance", "Failure to balance"),
                            ("no-supply", "Failure to keep a supply"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("scheduled", "Scheduled"),
                            ("assigned", "Assigned"),
                            ("en-route", "En route"),
                            ("on-site", "On site"),
                            ("completed", "Completed"),
                            ("could-not-complete", "Could not complete"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        max_length=20,
                    ),
                ),
                (
                    "priority",
                    models.CharField(
                        choices=[
                            ("emergency", "Emergency"),
                            ("urgent", "Urgent"),
                            ("normal", "Normal"),
                            ("low", "Low"),
                        ],
                        max_length=10,
                    ),
                ),
                ("address", models.CharField(max_length=300)),
                ("contact_name", models.CharField(blank=True, max_length=200)),
                ("contact_phone", models.CharField(blank=True, max_length=40)),
                ("instructions", models.TextField(blank=True)),
                ("customer_asked", models.BooleanField(default=False)),
                (
                    "follows_payment",
                    models.BooleanField(default=False, help_text="A payment raised it."),
                ),
                (
                    "waiver",
                    models.TextField(blank=True, help_text="Why its charges will not be made."),
                ),
                ("requested_at", models.DateTimeField(verbose_name="requested")),
                ("not_before", models.DateTimeField(null=True)),
                ("due_at", models.DateTimeField(null=True, verbose_name="deadline")),
                ("scheduled_date", models.DateField(null=True)),
                ("window_start", models.TimeField(null=True)),
                ("window_end", models.TimeField(null=True)),
                (
                    "offered",
                    models.BooleanField(
                        default=False, help_text="Any of the utility's crews may take it."
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(default=0, help_text="Goes up with every change."),
                ),
                (
                    "office_version",
                    models.PositiveIntegerField(default=0, help_text="The office's last change."),
                ),
                ("done_at", models.DateTimeField(null=True)),
                ("stored_work", models.JSONField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="accounts.account",
                    ),
                ),
                (
                    "application",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="orders.application",
                    ),
                ),
                (
                    "crew",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="orders.crew",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="accounts.meter",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="accounts.premises",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="tariffs.utility",
                    ),
                ),
                (
                    "waits_for",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="followers",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "permissions": [
                    ("dispatch_order", "Can schedule, assign and complete orders"),
                    ("waive_charge", "Can waive an order's charges"),
                ],
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="MeterTest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("error_percent", common.db.fields.RateField()),
                ("accurate", models.BooleanField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meter_tests",
                        to="accounts.account",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tests",
                        to="accounts.meter",
                    ),
                ),
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="meter_test",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="mainextension",
            name="order",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="main_extension",
                to="orders.order",
            ),
        ),
        migrations.CreateModel(
            name="GoAhead",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("actor", models.CharField(max_length=150)),
                (
                    "told",
                    models.CharField(
                        choices=[("an-adult", "An adult"), ("notice-posted", "Notice posted")],
                        max_length=16,
                    ),
                ),
                ("granted_at", models.DateTimeField()),
                ("expires_at", models.DateTimeField()),
                ("revoked_at", models.DateTimeField(null=True)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="go_aheads",
                        to="orders.case",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="go_aheads",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="FieldReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("actor", models.CharField(max_length=150)),
                ("received_at", models.DateTimeField(verbose_name="received")),
                ("stored_work", models.JSONField()),
                ("reasons", models.JSONField()),
                ("is_conflict", models.BooleanField(help_text="The office had changed the order.")),
                ("settled_at", models.DateTimeField(null=True, verbose_name="settled")),
                ("resolution", models.TextField(blank=True)),
                (
                    "crew",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="orders.crew",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="CostItem",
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
                        choices=[("labour", "Labour"), ("material", "Material")], max_length=10
                    ),
                ),
                ("description", models.CharField(max_length=200)),
                ("quantity", common.db.fields.QuantityField()),
                ("unit_cost", common.db.fields.RateField()),
                ("amount", common.db.fields.MoneyField()),
                ("struck_out", models.BooleanField(default=False)),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="costs",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ConstructionLimit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("winter_months", models.JSONField(default=list)),
                ("winter_decision", models.TextField(blank=True)),
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="construction_limit",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OrderCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=48)),
                ("excused", models.TextField(blank=True)),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="orders.order",
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="order_charge",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="OrderEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("scheduled", "Scheduled"),
                            ("assigned", "Assigned"),
                            ("en-route", "En route"),
                            ("on-site", "On site"),
                            ("completed", "Completed"),
                            ("could-not-complete", "Could not complete"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "obstacle",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("nobody-there", "Nobody there"),
                            ("customer-denied-access", "Customer denied access"),
                            ("another-denied-access", "Another denied access"),
                            ("failed-leak-test", "Failed leak test"),
                            ("other", "Other"),
                        ],
                        max_length=24,
                    ),
                ),
                ("summary", models.TextField()),
                ("actor", models.CharField(max_length=150)),
                ("happened_at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "crew",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.crew",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Participant",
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
                        choices=[
                            ("applicant", "Applicant"),
                            ("tap", "Later tap"),
                            ("refuser", "Refused to join"),
                            ("lateral", "On a lateral or further extension"),
                            ("counted", "Counted in an applicant's footage"),
                            ("struck-out", "Struck out"),
                        ],
                        max_length=12,
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("address", models.CharField(max_length=300, verbose_name="service address")),
                ("mailing_address", models.CharField(blank=True, max_length=300)),
                (
                    "customers",
                    models.PositiveIntegerField(default=1, help_text="Each has free footage."),
                ),
                ("is_end_user", models.BooleanField(default=True)),
                ("in_rider_forecast", models.BooleanField(default=False)),
                ("pays_monthly", models.BooleanField(default=False)),
                (
                    "share",
                    common.db.fields.MoneyField(
                        default=Decimal("0.00"), help_text="Of the cost, net of the free footage."
                    ),
                ),
                (
                    "standing",
                    common.db.fields.MoneyField(
                        default=Decimal("0.00"), help_text="What later taps have left of the share."
                    ),
                ),
                (
                    "share_settled",
                    models.BooleanField(default=False, help_text="A refuser's: asked or waived."),
                ),
                (
                    "signed_by",
                    models.CharField(blank=True, max_length=200, verbose_name="owner who signed"),
                ),
                ("signed_date", models.DateField(null=True)),
                ("meter_location", models.CharField(blank=True, max_length=300)),
                ("connected_date", models.DateField(null=True)),
                (
                    "turn",
                    models.PositiveIntegerField(
                        default=0, help_text="1 for the first tap to be counted."
                    ),
                ),
                (
                    "account",
                    models.OneToOneField(
                        help_text="For the deposit.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="depositor",
                        to="accounts.account",
                    ),
                ),
                (
                    "extension",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="participants",
                        to="orders.mainextension",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="on_mains",
                        to="accounts.premises",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MonthlyCredit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.participant",
                    ),
                ),
                (
                    "tap",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credits_earned",
                        to="orders.participant",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="DepositMovement",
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
                            ("deposit", "Deposit"),
                            ("refund", "Refund"),
                            ("forfeit", "Forfeit"),
                        ],
                        max_length=10,
                    ),
                ),
                ("date", models.DateField()),
                ("amount", common.db.fields.MoneyField()),
                (
                    "posting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="orders.participant",
                    ),
                ),
                (
                    "tap",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refunds_earned",
                        to="orders.participant",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Photo",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file", models.FileField(upload_to="photos")),
                ("content_type", models.CharField(max_length=20)),
                ("digest", models.CharField(max_length=64)),
                ("caption", models.CharField(blank=True, max_length=200)),
                ("taken_at", models.DateTimeField()),
                ("taken_by", models.CharField(max_length=150)),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="photos",
                        to="orders.order",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RiderEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("recovered", common.db.fields.MoneyField(default=Decimal("0.00"))),
                ("revenue", common.db.fields.MoneyField(default=Decimal("0.00"))),
                ("costs", common.db.fields.MoneyField(default=Decimal("0.00"))),
                ("credit", common.db.fields.MoneyField(default=Decimal("0.00"))),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="orders.developmentproject",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SeasonsOrderRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("last_day", models.DateField()),
                ("plan_code", models.CharField(max_length=48)),
                (
                    "debt",
                    common.db.fields.MoneyField(
                        help_text="Billed and unpaid when it was asked for."
                    ),
                ),
                ("ledger_mark", models.BigIntegerField(help_text="The last posting before it.")),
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
            name="Shutoff",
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
                        blank=True,
                        choices=[
                            ("residential", "Residential"),
                            ("commercial", "Commercial"),
                            ("industrial", "Industrial"),
                            ("public", "Public"),
                        ],
                        max_length=12,
                        verbose_name="class then",
                    ),
                ),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("safety", "Safety"),
                            ("tampering", "Tampering"),
                            ("customer-request", "Customer request"),
                            ("nonpayment", "Nonpayment"),
                            ("fraud", "Fraud"),
                            ("no-access", "No access to the meter"),
                            ("curtailment", "Overrunning a curtailment"),
                            ("imbalance", "Failure to balance"),
                            ("no-supply", "Failure to keep a supply"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "wrongful",
                    models.BooleanField(default=False, help_text="It had no valid go-ahead."),
                ),
                (
                    "ledger_mark",
                    models.BigIntegerField(default=0, help_text="The account's last posting then."),
                ),
                (
                    "barred",
                    models.TextField(
                        blank=True, help_text="Why service is refused for good, if it is."
                    ),
                ),
                ("off_at", models.DateTimeField(verbose_name="shut off")),
                (
                    "cleared",
                    models.TextField(
                        blank=True, help_text="How its cause was put right, and by whom."
                    ),
                ),
                ("restored_at", models.DateTimeField(null=True, verbose_name="restored")),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shutoffs",
                        to="accounts.account",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shutoffs",
                        to="orders.case",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shutoffs",
                        to="orders.order",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shutoffs",
                        to="accounts.premises",
                    ),
                ),
            ],
            options={
                "verbose_name": "shut-off",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="StopRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("notified_date", models.DateField()),
                ("wanted_date", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stop_requests",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="order",
            name="stop_request",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="orders",
                to="orders.stoprequest",
            ),
        ),
        migrations.CreateModel(
            name="Succession",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("apply_by", models.DateField()),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="succession",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Vacancy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "affirmed_date",
                    models.DateField(help_text="In writing, if that was asked for.", null=True),
                ),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vacancy",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="WorkAgreement",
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
                            ("service-line", "Service line"),
                            ("excess-flow-valve", "Excess flow valve"),
                            ("relocation", "Relocation"),
                            ("non-standard", "Non-standard construction"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("estimated", "Estimated"),
                            ("signed", "Signed"),
                            ("completed", "Completed"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=10,
                    ),
                ),
                ("requested_date", models.DateField(verbose_name="requested")),
                ("description", models.TextField(blank=True)),
                ("address", models.CharField(max_length=300, verbose_name="place of the work")),
                ("name", models.CharField(max_length=200, verbose_name="applicant")),
                ("mailing_address", models.CharField(blank=True, max_length=300)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("estimated_date", models.DateField(null=True)),
                ("estimate", common.db.fields.MoneyField(null=True)),
                (
                    "standard_cost",
                    common.db.fields.MoneyField(
                        default=Decimal("0.00"), help_text="Of building in the usual way."
                    ),
                ),
                (
                    "deposit",
                    common.db.fields.MoneyField(
                        default=Decimal("0.00"), help_text="To be paid before the work."
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(default=0, help_text="None for a lump sum."),
                ),
                (
                    "franchise",
                    models.TextField(blank=True, help_text="What puts the cost on the company."),
                ),
                ("is_required_by_authority", models.BooleanField(default=False)),
                (
                    "findings",
                    models.JSONField(
                        default=list, help_text="Why the company need not do the work."
                    ),
                ),
                (
                    "decision",
                    models.TextField(blank=True, help_text="Why it does so all the same."),
                ),
                ("signed_date", models.DateField(null=True)),
                ("signed_by", models.CharField(blank=True, max_length=200)),
                ("completed_date", models.DateField(null=True)),
                (
                    "price",
                    common.db.fields.MoneyField(
                        help_text="What is charged for the finished work, before tax.", null=True
                    ),
                ),
                ("charged_date", models.DateField(null=True)),
                (
                    "gas_bill_date",
                    models.DateField(help_text="When an unpaid valve goes on the bill.", null=True),
                ),
                ("sold_date", models.DateField(null=True)),
                ("is_brought_forward", models.BooleanField(default=False)),
                (
                    "application",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_agreements",
                        to="orders.application",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.customer",
                    ),
                ),
                (
                    "gas_account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "invoice_account",
                    models.ForeignKey(
                        help_text="Keeps what is not a gas debt away from the gas account.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.account",
                    ),
                ),
                (
                    "order",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_agreement",
                        to="orders.order",
                    ),
                ),
                (
                    "postings",
                    models.ManyToManyField(related_name="work_agreements", to="billing.posting"),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_agreements",
                        to="accounts.premises",
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_agreements",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "change", "view"),
            },
        ),
        migrations.CreateModel(
            name="WorkEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("summary", models.TextField()),
                ("actor", models.CharField(max_length=150)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="orders.workagreement",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.AddConstraint(
            model_name="application",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_reversion", False), ("status", "accepted")),
                fields=("premises",),
                name="one_accepted_application",
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "open")),
                fields=("account", "ground"),
                name="one_open_case",
            ),
        ),
        migrations.AddConstraint(
            model_name="county",
            constraint=models.UniqueConstraint(fields=("utility", "name"), name="one_county"),
        ),
        migrations.AddConstraint(
            model_name="listing",
            constraint=models.UniqueConstraint(fields=("case", "kind"), name="listed_once"),
        ),
        migrations.AddConstraint(
            model_name="certificateupload",
            constraint=models.UniqueConstraint(
                fields=("account", "digest"), name="one_certificate_file"
            ),
        ),
        migrations.AddConstraint(
            model_name="certificateupload",
            constraint=models.UniqueConstraint(
                condition=models.Q(("held_through", None)),
                fields=("account",),
                name="one_unread_certificate",
            ),
        ),
        migrations.AddConstraint(
            model_name="mainextension",
            constraint=models.UniqueConstraint(
                condition=models.Q(("reference", ""), _negated=True),
                fields=("utility", "reference"),
                name="one_extension_a_reference",
            ),
        ),
        migrations.AddConstraint(
            model_name="ordercharge",
            constraint=models.UniqueConstraint(fields=("order", "code"), name="one_charge_a_fee"),
        ),
        migrations.AddConstraint(
            model_name="participant",
            constraint=models.UniqueConstraint(
                fields=("extension", "premises"), name="once_on_a_main"
            ),
        ),
        migrations.AddConstraint(
            model_name="participant",
            constraint=models.CheckConstraint(
                condition=models.Q(("standing__gte", 0), ("standing__lte", models.F("share"))),
                name="standing_within_share",
            ),
        ),
        migrations.AddConstraint(
            model_name="participant",
            constraint=models.CheckConstraint(
                condition=models.Q(("pays_monthly", False), ("is_end_user", True), _connector="OR"),
                name="monthly_for_end_users",
            ),
        ),
        migrations.AddConstraint(
            model_name="monthlycredit",
            constraint=models.UniqueConstraint(
                fields=("participant", "tap"), name="one_credit_a_tap"
            ),
        ),
        migrations.AddConstraint(
            model_name="depositmovement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("amount__gt", 0)),
                fields=("participant", "tap"),
                name="one_refund_a_tap",
            ),
        ),
        migrations.AddConstraint(
            model_name="depositmovement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "deposit")),
                fields=("participant",),
                name="one_deposit_a_participant",
            ),
        ),
        migrations.AddConstraint(
            model_name="photo",
            constraint=models.UniqueConstraint(fields=("order", "digest"), name="one_photo"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(
                    (
                        "status__in",
                        [
                            "assigned",
                            "could-not-complete",
                            "en-route",
                            "on-site",
                            "requested",
                            "scheduled",
                        ],
                    )
                ),
                fields=["scheduled_date"],
                name="open_orders",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("window_end", None), ("window_start", None)),
                    ("window_end__gt", models.F("window_start")),
                    _connector="OR",
                ),
                name="window_ends_after_start",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    (
                        "status__in",
                        [
                            "assigned",
                            "could-not-complete",
                            "en-route",
                            "on-site",
                            "requested",
                            "scheduled",
                        ],
                    ),
                    ("kind__in", ["turn-off", "disconnect", "reconnect"]),
                ),
                fields=("account", "kind", "ground"),
                name="one_open_valve_order",
            ),
        ),
        migrations.AddConstraint(
            model_name="workagreement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("stage__in", ["requested", "estimated", "signed"])),
                fields=("premises", "kind"),
                name="one_work_agreement_under_way",
            ),
        ),
        migrations.AddConstraint(
            model_name="workagreement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_brought_forward", True)),
                fields=("gas_account", "signed_date"),
                name="one_line_brought_forward",
            ),
        ),
    ]
