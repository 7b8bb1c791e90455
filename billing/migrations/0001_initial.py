import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.db.models.expressions
import django.utils.timezone
from django.db import migrations, models

import billing.models.replays
import common.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("contenttypes", "0002_remove_content_type_name"),
        ("tariffs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BankAccount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("holder", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("checking", "Checking"),
                            ("savings", "Savings"),
                            ("business-checking", "Business checking"),
                            ("business-savings", "Business savings"),
                        ],
                        max_length=20,
                    ),
                ),
                ("routing_number", models.CharField(max_length=9)),
                ("encrypted_number", models.TextField()),
                ("last_four", models.CharField(max_length=4)),
                ("removed_date", models.DateField(null=True)),
                (
                    "blocked_by",
                    models.CharField(blank=True, help_text="The code of a return.", max_length=3),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bank_accounts",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Authorization",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_autopay", models.BooleanField(verbose_name="autopay")),
                (
                    "cap",
                    common.db.fields.MoneyField(
                        help_text="The most that autopay takes for one bill.", null=True
                    ),
                ),
                (
                    "entry_class",
                    models.CharField(
                        choices=[("WEB", "Web"), ("PPD", "Ppd"), ("CCD", "Ccd")], max_length=3
                    ),
                ),
                ("words", models.TextField()),
                ("date", models.DateField()),
                ("given_at", models.DateTimeField()),
                ("actor", models.CharField(max_length=150)),
                (
                    "source",
                    models.CharField(
                        help_text="An IP address, or where the form is kept.", max_length=300
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="The payer's, who may not be the customer.",
                        max_length=254,
                    ),
                ),
                ("revoked_date", models.DateField(null=True)),
                ("revocation", models.TextField(blank=True)),
                (
                    "last_bill",
                    models.BigIntegerField(
                        default=0, help_text="The last that autopay has seen to."
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="authorizations",
                        to="accounts.account",
                    ),
                ),
                (
                    "bank_account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="authorizations",
                        to="billing.bankaccount",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="Bill",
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
                        choices=[("issued", "Issued"), ("cancelled", "Cancelled")],
                        default="issued",
                        max_length=10,
                    ),
                ),
                ("date", models.DateField(verbose_name="bill date")),
                (
                    "priced_on",
                    models.DateField(
                        help_text="The original bill's date, if this one replaces it."
                    ),
                ),
                ("due_date", models.DateField()),
                ("start_date", models.DateField(verbose_name="from")),
                ("end_date", models.DateField(verbose_name="to")),
                ("estimated", models.BooleanField()),
                ("final", models.BooleanField()),
                ("paperless", models.BooleanField()),
                ("account_number", models.CharField(max_length=64)),
                ("customer_name", models.CharField(max_length=200)),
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
                ("service_address", models.CharField(max_length=300)),
                ("mailing_address", models.CharField(max_length=300)),
                ("message", models.TextField(blank=True)),
                ("usage", common.db.fields.QuantityField()),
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
                ("stored_readings", models.JSONField()),
                ("stored_parts", models.JSONField()),
                ("previous_balance", common.db.fields.MoneyField()),
                ("payments", common.db.fields.MoneyField()),
                (
                    "other_charges",
                    common.db.fields.MoneyField(
                        help_text="Fees, credits and corrections since the last bill."
                    ),
                ),
                (
                    "total",
                    common.db.fields.MoneyField(
                        help_text="The sum of its lines.", verbose_name="new charges"
                    ),
                ),
                ("amount_due", common.db.fields.MoneyField()),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bills",
                        to="accounts.account",
                    ),
                ),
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
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="billing.bill",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AmountAsked",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("amount", common.db.fields.MoneyField()),
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="asked",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BillLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("schedule", models.CharField(max_length=48)),
                ("code", models.CharField(max_length=56)),
                ("description", models.TextField()),
                ("quantity", common.db.fields.QuantityField()),
                ("unit", models.TextField(blank=True)),
                ("rate", common.db.fields.RateField()),
                ("amount", common.db.fields.MoneyField()),
                ("source", models.TextField()),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("delivery", "Delivery"),
                            ("gas", "Gas"),
                            ("rider", "Rider"),
                            ("fee", "Fee"),
                            ("tax", "Tax"),
                            ("supplier", "Supplier"),
                        ],
                        max_length=10,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="BillRun",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="bill date")),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_by", models.CharField(max_length=150)),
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
                    "utility",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.utility",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="bill",
            name="run",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="bills",
                to="billing.billrun",
            ),
        ),
        migrations.CreateModel(
            name="BudgetPlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(null=True)),
                ("amount", common.db.fields.MoneyField(verbose_name="monthly amount")),
                (
                    "variance",
                    common.db.fields.MoneyField(
                        help_text="Charges so far, less what bills have asked for."
                    ),
                ),
                (
                    "bills_left",
                    models.PositiveSmallIntegerField(help_text="The last of them is the true-up."),
                ),
                (
                    "year_start",
                    models.DateField(
                        help_text="The first day that the variance covers.", null=True
                    ),
                ),
                ("review_date", models.DateField(verbose_name="next review")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="budget_plans",
                        to="accounts.account",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CardSweep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("read_at", models.DateTimeField()),
                (
                    "utility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Chunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_account", models.BigIntegerField()),
                ("last_account", models.BigIntegerField()),
                ("accounts", models.PositiveIntegerField()),
                ("bills", models.PositiveIntegerField(default=0)),
                ("held", models.PositiveIntegerField(default=0)),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="chunks",
                        to="billing.billrun",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Debit",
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
                            ("held", "Held for review"),
                            ("scheduled", "Scheduled"),
                            ("paid", "Paid, not yet filed"),
                            ("filed", "Filed"),
                            ("returned", "Returned"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        max_length=10,
                    ),
                ),
                (
                    "announced",
                    common.db.fields.MoneyField(
                        help_text="What the customer was told. No more is ever taken."
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                (
                    "date",
                    models.DateField(
                        help_text="It counts as paid by this day, whenever it is filed."
                    ),
                ),
                (
                    "draw_date",
                    models.DateField(help_text="It leaves the customer's bank no sooner."),
                ),
                (
                    "held_over",
                    common.db.fields.MoneyField(
                        help_text="The limit that sent it for review.", null=True
                    ),
                ),
                ("released_by", models.CharField(blank=True, max_length=150)),
                (
                    "ending",
                    models.TextField(blank=True, help_text="Why it was cancelled or returned."),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="debits",
                        to="accounts.account",
                    ),
                ),
                (
                    "authorization",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="debits",
                        to="billing.authorization",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        help_text="Only for autopay.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="debits",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "verbose_name": "bank debit",
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="BankResponse",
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
                        help_text="What makes it safe to repeat.", max_length=80, unique=True
                    ),
                ),
                ("date", models.DateField(verbose_name="read on")),
                ("file_name", models.CharField(max_length=255)),
                ("actor", models.CharField(max_length=150)),
                ("code", models.CharField(max_length=3)),
                ("original_trace", models.CharField(max_length=15)),
                ("amount", common.db.fields.MoneyField()),
                ("name", models.CharField(blank=True, max_length=22)),
                ("reference", models.CharField(blank=True, max_length=15)),
                ("last_four", models.CharField(blank=True, max_length=4)),
                ("is_applied", models.BooleanField(default=False, verbose_name="applied")),
                ("outcome", models.TextField(blank=True)),
                (
                    "debit",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="responses",
                        to="billing.debit",
                    ),
                ),
            ],
            options={
                "verbose_name": "return or change",
                "verbose_name_plural": "returns and changes",
                "default_permissions": ("view", "add"),
            },
        ),
        migrations.CreateModel(
            name="HeldDebit",
            fields=[],
            options={
                "verbose_name": "autopay to review",
                "verbose_name_plural": "autopay to review",
                "proxy": True,
                "default_permissions": ("view", "change"),
                "indexes": [],
                "constraints": [],
            },
            bases=("billing.debit",),
        ),
        migrations.CreateModel(
            name="DebitFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bank_routing", models.CharField(max_length=9)),
                ("date", models.DateField()),
                ("modifier", models.CharField(max_length=1)),
                ("effective_date", models.DateField()),
                ("count", models.PositiveIntegerField(verbose_name="debits")),
                ("total", common.db.fields.MoneyField()),
                ("encrypted_content", models.TextField()),
                ("made_at", models.DateTimeField()),
                ("made_by", models.CharField(max_length=150)),
                (
                    "fetched_at",
                    models.DateTimeField(
                        help_text="When it was first taken to be sent.", null=True
                    ),
                ),
                ("fetched_by", models.CharField(blank=True, max_length=150)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="debit_files",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "ACH file",
                "default_permissions": ("view", "add"),
            },
        ),
        migrations.CreateModel(
            name="DebitEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial", models.BigIntegerField(unique=True)),
                ("trace", models.CharField(db_index=True, max_length=15)),
                (
                    "last_four",
                    models.CharField(
                        help_text="As sent: a change may have followed.", max_length=4
                    ),
                ),
                (
                    "debit",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entry",
                        to="billing.debit",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="billing.debitfile",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("subject", models.TextField()),
                ("date", models.DateField(verbose_name="opened on")),
                ("resolved_date", models.DateField(null=True, verbose_name="resolved on")),
                ("resolution", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="disputes",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="Complaint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.fields.MoneyField(null=True)),
                ("reason", models.TextField()),
                ("date", models.DateField(verbose_name="sent on")),
                ("closed_date", models.DateField(null=True, verbose_name="closed on")),
                ("answer", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="complaints",
                        to="accounts.account",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "dispute",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="complaint",
                        to="billing.dispute",
                    ),
                ),
            ],
            options={
                "default_permissions": ("add", "view"),
            },
        ),
        migrations.CreateModel(
            name="FirstAudit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("passed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("passed_by", models.CharField(max_length=150)),
                (
                    "utility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="GLCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "account",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        max_length=24,
                        verbose_name="ledger account",
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=64)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "recorded_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="set"),
                ),
                ("actor", models.CharField(max_length=150, verbose_name="by")),
                ("reason", models.TextField(blank=True)),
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
                "verbose_name": "account code",
                "default_permissions": ("view", "add"),
            },
        ),
        migrations.CreateModel(
            name="Guarantee",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("review_date", models.DateField(verbose_name="next review")),
                (
                    "contact",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="guarantee",
                        to="accounts.contact",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="IncomePlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="plan")),
                ("start_date", models.DateField()),
                (
                    "start_position",
                    models.BigIntegerField(help_text="The account's last posting at enrolment."),
                ),
                ("end_date", models.DateField(null=True)),
                ("end_position", models.BigIntegerField(null=True)),
                ("ending", models.TextField(blank=True, verbose_name="why it ended")),
                ("instalment", common.db.fields.MoneyField()),
                (
                    "arrears",
                    common.db.fields.MoneyField(help_text="At enrolment, or at graduation."),
                ),
                (
                    "arrears_credit",
                    common.db.fields.MoneyField(
                        help_text="Forgiven for each instalment paid on time."
                    ),
                ),
                ("anniversary", models.DateField()),
                ("anniversary_reminded", models.DateField(null=True)),
                ("verify_by", models.DateField(verbose_name="verify income by")),
                ("verify_reminded", models.DateField(null=True)),
                ("graduate_until", models.DateField(null=True)),
                (
                    "postponed",
                    common.db.fields.MoneyField(
                        default=0, help_text="Missed instalments that may wait."
                    ),
                ),
                ("postponed_until", models.DateField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="income_plans",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "verbose_name": "income plan member",
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="IncomeCheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("household_size", models.PositiveSmallIntegerField()),
                ("monthly_income", common.db.fields.MoneyField()),
                ("yearly_limit", common.db.fields.MoneyField()),
                ("actor", models.CharField(max_length=150)),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="checks",
                        to="billing.incomeplan",
                    ),
                ),
            ],
            options={
                "permissions": [("see_income", "Can see a household's income")],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="LateCheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "last_period",
                    models.DateField(help_text="The start of the latest period that had a bill."),
                ),
                ("last_posting", models.BigIntegerField()),
                (
                    "next_date",
                    models.DateField(
                        help_text="When one of those bills could next lapse.", null=True
                    ),
                ),
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="late_check",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Limit",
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
                            ("refund", "Refund"),
                            ("write-off", "Write-off"),
                            ("adjustment", "Adjustment"),
                        ],
                        max_length=12,
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.CharField(max_length=150)),
                ("reason", models.TextField()),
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
                "default_permissions": ("change",),
            },
        ),
        migrations.CreateModel(
            name="Mailing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bill_date", models.DateField()),
                ("postmark", models.DateField()),
                ("due_date", models.DateField(help_text="Counted from the postmark.")),
                ("actor", models.CharField(max_length=150)),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mailings",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Month",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(help_text="The first day of the next month.")),
                ("is_closed", models.BooleanField(default=True, verbose_name="closed")),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="months",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "permissions": [
                    ("close_month", "Can close a month"),
                    ("reopen_month", "Can reopen a month"),
                ],
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="MonthEvent",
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
                        choices=[("closed", "Closed"), ("reopened", "Reopened")], max_length=8
                    ),
                ),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.CharField(max_length=150)),
                ("reason", models.TextField()),
                (
                    "month",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="billing.month",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ClosingBalance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "gl",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "amount",
                    common.db.fields.MoneyField(
                        help_text="Debits less credits, since the books began."
                    ),
                ),
                (
                    "close",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="balances",
                        to="billing.monthevent",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=32)),
                ("title", models.CharField(max_length=200)),
                ("date", models.DateField(db_index=True)),
                ("amount", common.db.fields.MoneyField(null=True)),
                (
                    "earliest_date",
                    models.DateField(
                        help_text="The first day on which it may be acted on.", null=True
                    ),
                ),
                ("stored_blocks", models.JSONField()),
                (
                    "postmark",
                    models.DateField(help_text="If it went out later than its date.", null=True),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="NoticeCopy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("role", models.CharField(max_length=20)),
                ("name", models.CharField(max_length=200)),
                ("address", models.CharField(max_length=300)),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="copies",
                        to="billing.notice",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Originator",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bank_name", models.CharField(max_length=23, verbose_name="bank")),
                (
                    "bank_routing",
                    models.CharField(max_length=9, verbose_name="bank's routing number"),
                ),
                ("company_name", models.CharField(max_length=16)),
                ("company_id", models.CharField(max_length=10, verbose_name="company ID")),
                (
                    "origin",
                    models.CharField(blank=True, max_length=10, verbose_name="immediate origin"),
                ),
                ("is_open", models.BooleanField(default=True, verbose_name="takes new debits")),
                ("review_multiple", common.db.fields.RateField(default=Decimal("2"))),
                ("review_margin", common.db.fields.MoneyField(default=Decimal("100"))),
                ("review_first_bill", common.db.fields.MoneyField(default=Decimal("500"))),
                ("changed_by", models.CharField(max_length=150)),
                ("changed_at", models.DateTimeField()),
                (
                    "utility",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="originator",
                        to="tariffs.utility",
                    ),
                ),
            ],
            options={
                "verbose_name": "bank debit settings",
                "verbose_name_plural": "bank debit settings",
                "default_permissions": ("view", "change"),
            },
        ),
        migrations.CreateModel(
            name="Outage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(help_text="When the gas came back on.")),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outages",
                        to="accounts.premises",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PastDisconnection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="past_disconnections",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Payment",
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
                    "method",
                    models.CharField(
                        choices=[
                            ("check", "Check"),
                            ("cash", "Cash"),
                            ("bank", "Bank"),
                            ("card", "Card"),
                            ("other", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "permissions": [("reverse_payment", "Can reverse a payment")],
            },
        ),
        migrations.AddField(
            model_name="debit",
            name="payment",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="debit",
                to="billing.payment",
            ),
        ),
        migrations.CreateModel(
            name="CardAttempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("token", models.UUIDField(help_text="Of the form that asked for it.")),
                (
                    "key",
                    models.UUIDField(
                        default=uuid.uuid4, help_text="Its idempotency key.", unique=True
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("currency", models.CharField(max_length=3)),
                (
                    "email",
                    models.EmailField(blank=True, help_text="For the receipt.", max_length=254),
                ),
                ("language", models.CharField(max_length=16)),
                ("actor", models.CharField(max_length=150)),
                ("started_at", models.DateTimeField(verbose_name="started")),
                ("intent", models.CharField(blank=True, db_index=True, max_length=255)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("started", "Started"),
                            ("verifying", "Verifying"),
                            ("processing", "Processing"),
                            ("paid", "Paid"),
                            ("declined", "Declined"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                            ("under-review", "Under review"),
                        ],
                        default="started",
                        max_length=12,
                    ),
                ),
                ("failure", models.TextField(blank=True, help_text="Stripe's code for a decline.")),
                (
                    "card",
                    models.CharField(
                        blank=True, help_text="Its brand and last four digits.", max_length=60
                    ),
                ),
                ("refunded", common.db.fields.MoneyField(default=Decimal("0.00"))),
                ("disputed", common.db.fields.MoneyField(default=Decimal("0.00"))),
                (
                    "revision",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="Goes up with each answer from Stripe, so that a stale one is known.",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="card_attempts",
                        to="accounts.account",
                    ),
                ),
                (
                    "payment",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="card_attempt",
                        to="billing.payment",
                    ),
                ),
            ],
            options={
                "verbose_name": "card payment",
                "default_permissions": ("view", "change"),
            },
        ),
        migrations.CreateModel(
            name="CardAdjustment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("reason", models.TextField()),
                (
                    "attempt",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="billing.cardattempt",
                    ),
                ),
                (
                    "replacement",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.payment",
                    ),
                ),
                (
                    "undone",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.payment",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PaymentBatch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="received")),
                ("control_total", common.db.fields.MoneyField()),
                ("control_count", models.PositiveIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("posted", "Posted"),
                            ("abandoned", "Abandoned"),
                        ],
                        default="open",
                        max_length=12,
                    ),
                ),
                (
                    "description",
                    models.CharField(blank=True, help_text="Or the file's name.", max_length=200),
                ),
                (
                    "lockbox",
                    models.CharField(
                        blank=True, help_text="Empty for a cashier's batch.", max_length=7
                    ),
                ),
                ("bank_number", models.PositiveIntegerField(null=True)),
                ("fingerprint", models.CharField(blank=True, max_length=64)),
                (
                    "repeated",
                    common.db.fields.MoneyField(
                        default=Decimal("0.00"),
                        help_text="Checks that an earlier version had brought.",
                    ),
                ),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("opened_by", models.CharField(max_length=150)),
                ("closed_at", models.DateTimeField(null=True)),
                ("closed_by", models.CharField(blank=True, max_length=150)),
                ("reason", models.TextField(blank=True, help_text="Why it was abandoned.")),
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
                "verbose_name": "batch",
                "verbose_name_plural": "batches",
                "permissions": [("load_lockbox", "Can load a lockbox file")],
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="BatchEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("check", "Check"),
                            ("cash", "Cash"),
                            ("bank", "Bank"),
                            ("card", "Card"),
                            ("other", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=64)),
                ("payer", models.CharField(blank=True, max_length=200)),
                ("keyed_by", models.CharField(max_length=150)),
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
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="billing.paymentbatch",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "batch entries",
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="PaymentPlan",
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
                        blank=True, help_text="Empty for a custom plan.", max_length=48
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="plan")),
                ("start_date", models.DateField()),
                ("end_date", models.DateField(null=True)),
                ("ending", models.TextField(blank=True, verbose_name="why it ended")),
                ("paid_off", models.BooleanField(default=False)),
                (
                    "arrears",
                    common.db.fields.MoneyField(help_text="The debt that was put on the plan."),
                ),
                ("held_back", common.db.fields.MoneyField(verbose_name="left for later bills")),
                ("instalments_left", models.PositiveSmallIntegerField()),
                ("winter_until", models.DateField(null=True)),
                ("winter_divisor", models.PositiveIntegerField(null=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payment_plans",
                        to="accounts.account",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="PlanStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("due_date", models.DateField()),
                ("held_back", common.db.fields.MoneyField()),
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="billing.paymentplan",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Pledge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "programme",
                    models.CharField(
                        choices=[("heap", "HEAP"), ("other", "Other")],
                        max_length=8,
                        verbose_name="program",
                    ),
                ),
                ("agency", models.CharField(max_length=200)),
                ("reference", models.CharField(max_length=64)),
                ("amount", common.db.fields.MoneyField()),
                ("date", models.DateField(verbose_name="promised on")),
                ("last_date", models.DateField(verbose_name="stands until")),
                (
                    "status",
                    models.CharField(
                        choices=[("promised", "Promised"), ("paid", "Paid"), ("lapsed", "Lapsed")],
                        default="promised",
                        max_length=10,
                    ),
                ),
                ("closed_date", models.DateField(null=True, verbose_name="paid or lapsed on")),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pledges",
                        to="accounts.account",
                    ),
                ),
                (
                    "payment",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pledge",
                        to="billing.payment",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="Posting",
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
                            ("opening-balance", "Opening balance"),
                            ("bill", "Bill"),
                            ("fee", "Fee"),
                            ("late-charge", "Late charge"),
                            ("deposit", "Deposit"),
                            ("construction", "Construction"),
                            ("transportation", "Transportation"),
                            ("payment", "Payment"),
                            ("adjustment", "Adjustment"),
                            ("budget", "Budget"),
                            ("waiver", "Waiver"),
                            ("on-time-credit", "On time credit"),
                            ("deferral", "Deferral"),
                            ("instalment", "Instalment"),
                            ("refund", "Refund"),
                            ("write-off", "Write off"),
                            ("recovery", "Recovery"),
                            ("transfer", "Transfer"),
                            ("remittance", "Remittance"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        blank=True, help_text="The book's name for a fee.", max_length=56
                    ),
                ),
                ("description", models.TextField()),
                ("date", models.DateField()),
                (
                    "booked_date",
                    models.DateField(
                        help_text="Its date, unless that month was closed.", verbose_name="booked"
                    ),
                ),
                (
                    "due_date",
                    models.DateField(help_text="Empty until a bill asks for it.", null=True),
                ),
                ("amount", common.db.fields.MoneyField(help_text="Negative for a credit.")),
                ("open_amount", common.db.fields.MoneyField()),
                ("regulated", models.BooleanField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="postings",
                        to="accounts.account",
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="postings",
                        to="billing.bill",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="billing.posting",
                    ),
                ),
                (
                    "shown_on",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shown_postings",
                        to="billing.bill",
                    ),
                ),
            ],
            options={
                "permissions": [
                    ("adjust_balance", "Can adjust, transfer and reverse charges"),
                    ("refund_credit", "Can refund a credit"),
                    ("write_off_debt", "Can write off a debt"),
                ],
            },
        ),
        migrations.AddField(
            model_name="payment",
            name="posting",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="payment",
                to="billing.posting",
            ),
        ),
        migrations.CreateModel(
            name="LedgerRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "debit",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "credit",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        max_length=24,
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                (
                    "party",
                    models.CharField(
                        blank=True, help_text="Which supplier, or which tax.", max_length=64
                    ),
                ),
                (
                    "posting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rows",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "permissions": [
                    ("view_moneyreport", "Can view the money reports"),
                    ("view_cashreport", "Can view the report of cash receipts"),
                ],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="LateCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "month",
                    models.PositiveSmallIntegerField(help_text="1, unless it is charged monthly."),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("standing", "Standing"),
                            ("withdrawn", "Withdrawn"),
                            ("waived", "Waived"),
                        ],
                        default="standing",
                        max_length=10,
                    ),
                ),
                (
                    "bill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="late_charges",
                        to="billing.bill",
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="late_charge",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "permissions": [("waive_latecharge", "Can waive a late charge")],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Instalment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("series", models.CharField(max_length=64)),
                ("number", models.PositiveSmallIntegerField()),
                ("description", models.CharField(max_length=200)),
                ("amount", common.db.fields.MoneyField()),
                (
                    "gl",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        help_text="Credited when billed.",
                        max_length=24,
                    ),
                ),
                ("not_before", models.DateField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instalments",
                        to="accounts.account",
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instalment",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="IncomePlanMonth",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("position", models.BigIntegerField(help_text="The bill's first posting.")),
                ("due_date", models.DateField()),
                (
                    "instalment",
                    common.db.fields.MoneyField(
                        help_text="Zero if the bill was cancelled and not replaced."
                    ),
                ),
                ("charges", common.db.fields.MoneyField()),
                ("arrears_credit", common.db.fields.MoneyField()),
                (
                    "bill",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="months",
                        to="billing.incomeplan",
                    ),
                ),
                (
                    "credit",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Deposit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("date", models.DateField(verbose_name="asked for on")),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("new-account", "New account"),
                            ("late-bills", "Late bills"),
                            ("disconnection", "Disconnection"),
                            ("supplier-default", "Supplier default"),
                            ("brought-forward", "Brought forward"),
                        ],
                        max_length=16,
                    ),
                ),
                ("paid_date", models.DateField(null=True, verbose_name="paid in full on")),
                ("review_date", models.DateField(null=True, verbose_name="next review")),
                ("end_date", models.DateField(null=True, verbose_name="returned on")),
                ("ending", models.TextField(blank=True, verbose_name="why it was returned")),
                ("interest", common.db.fields.MoneyField(default=0)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deposits",
                        to="accounts.account",
                    ),
                ),
                (
                    "credit",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deposit",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add", "change"),
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("date", models.DateField()),
                ("booked_date", models.DateField()),
                (
                    "credit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="applied",
                        to="billing.posting",
                    ),
                ),
                (
                    "debit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="settled",
                        to="billing.posting",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="PovertyGuideline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("effective_date", models.DateField()),
                (
                    "first_person",
                    common.db.fields.MoneyField(
                        help_text="A year's income for a household of one.",
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                    ),
                ),
                (
                    "each_further_person",
                    common.db.fields.MoneyField(
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))]
                    ),
                ),
                (
                    "utility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="poverty_guidelines",
                        to="tariffs.utility",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PremisesCharge",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("series", models.CharField(max_length=64)),
                ("date", models.DateField()),
                ("description", models.CharField(max_length=300)),
                ("amount", common.db.fields.MoneyField()),
                (
                    "gl",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        help_text="Credited when billed.",
                        max_length=24,
                    ),
                ),
                (
                    "posting",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="charges",
                        to="accounts.premises",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="QueueItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "problem",
                    models.CharField(
                        choices=[
                            ("lower-read", "Lower read"),
                            ("high-use", "High use"),
                            ("missing-read", "Missing read"),
                            ("cannot-price", "Cannot price"),
                            ("fault", "Fault"),
                            ("low-use", "Low use"),
                            ("zero-use", "Zero use"),
                            ("estimates-in-a-row", "Estimates in a row"),
                            ("stale-demand", "Stale demand"),
                            ("missing-volumes", "Missing volumes"),
                            ("unbilled", "Unbilled"),
                            ("no-actual-read", "No actual read"),
                            ("use-while-inactive", "Use while inactive"),
                        ],
                        max_length=24,
                    ),
                ),
                ("date", models.DateField(help_text="The day that it is about.")),
                ("reason", models.TextField()),
                ("raised_date", models.DateField(verbose_name="raised")),
                ("closed_date", models.DateField(null=True, verbose_name="closed")),
                ("resolution", models.TextField(blank=True)),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="exceptions",
                        to="accounts.account",
                    ),
                ),
                (
                    "read",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.read",
                    ),
                ),
            ],
            options={
                "verbose_name": "exception",
            },
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fingerprint", models.CharField(max_length=64, unique=True)),
                ("date", models.DateField(verbose_name="received")),
                ("amount", common.db.fields.MoneyField()),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("check", "Check"),
                            ("cash", "Cash"),
                            ("bank", "Bank"),
                            ("card", "Card"),
                            ("other", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reference", models.CharField(blank=True, db_index=True, max_length=64)),
                ("payer", models.CharField(blank=True, db_index=True, max_length=200)),
                (
                    "bank_ending",
                    models.CharField(blank=True, help_text="No more is ever stored.", max_length=4),
                ),
                ("written", models.DateField(help_text="The date on the check.", null=True)),
                ("remarks", models.TextField(blank=True, help_text="What came with it.")),
                (
                    "waiting",
                    common.db.fields.MoneyField(
                        default=Decimal("0.00"), help_text="What is in suspense now."
                    ),
                ),
                ("query", models.TextField(blank=True, help_text="Why it went to suspense.")),
                ("refunded", common.db.fields.MoneyField(default=Decimal("0.00"))),
                ("cancelled", common.db.fields.MoneyField(default=Decimal("0.00"))),
                ("returned_date", models.DateField(null=True)),
                (
                    "batch",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="receipts",
                        to="billing.paymentbatch",
                    ),
                ),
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
                "permissions": [
                    ("match_receipt", "Can apply money in suspense, and undo a match"),
                    ("settle_receipt", "Can refund, return or cancel a receipt"),
                ],
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="ReceiptPart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "was_keyed",
                    models.BooleanField(help_text="The payment had been entered by hand before."),
                ),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="part",
                        to="billing.payment",
                    ),
                ),
                (
                    "receipt",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parts",
                        to="billing.receipt",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Replay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_date", models.DateField(verbose_name="bills from")),
                ("last_date", models.DateField(verbose_name="bills to")),
                (
                    "rates_date",
                    models.DateField(
                        help_text="Without it, each bill is priced on its own dates.",
                        null=True,
                        verbose_name="rates as of",
                    ),
                ),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_by", models.CharField(max_length=150)),
                (
                    "draft",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replays",
                        to="tariffs.draft",
                    ),
                ),
            ],
            options={
                "default_permissions": ("view", "add"),
            },
        ),
        migrations.CreateModel(
            name="ReplayChunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_bill", models.BigIntegerField()),
                ("last_bill", models.BigIntegerField()),
                ("bills", models.PositiveIntegerField()),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "replay",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="chunks",
                        to="billing.replay",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ReplayedBill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("present", common.db.fields.MoneyField(null=True)),
                ("proposed", common.db.fields.MoneyField(null=True)),
                (
                    "percent",
                    billing.models.replays.PercentField(
                        help_text="Rounded away from zero, so that any change shows.", null=True
                    ),
                ),
                ("problem", models.TextField(blank=True)),
                (
                    "bill",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.bill",
                    ),
                ),
                (
                    "replay",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bills",
                        to="billing.replay",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ReplayRevenue",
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
                    ),
                ),
                ("schedule", models.CharField(max_length=48)),
                (
                    "category",
                    models.CharField(
                        choices=[
                            ("delivery", "Delivery"),
                            ("gas", "Gas"),
                            ("rider", "Rider"),
                            ("fee", "Fee"),
                            ("tax", "Tax"),
                            ("supplier", "Supplier"),
                        ],
                        max_length=10,
                    ),
                ),
                ("billed", common.db.fields.MoneyField()),
                ("present", common.db.fields.MoneyField()),
                ("proposed", common.db.fields.MoneyField()),
                (
                    "replay",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revenue",
                        to="billing.replay",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ReplayUsage",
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
                    ),
                ),
                ("schedule", models.CharField(max_length=48)),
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
                ("level", common.db.fields.QuantityField()),
                ("bills", models.PositiveIntegerField()),
                ("newest_bill", models.BigIntegerField()),
                (
                    "replay",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="usage",
                        to="billing.replay",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ReturnedPayment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("reason", models.TextField()),
                ("insufficient_funds", models.BooleanField()),
                (
                    "fee",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.posting",
                    ),
                ),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="returned",
                        to="billing.payment",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SpecialReconnection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("fee_limit", common.db.fields.MoneyField()),
                (
                    "fee_paid",
                    common.db.fields.MoneyField(
                        help_text="The part of the payment that is for the reconnection charge."
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="special_reconnections",
                        to="accounts.account",
                    ),
                ),
                (
                    "payment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.payment",
                    ),
                ),
                (
                    "plan",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reconnection",
                        to="billing.paymentplan",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="SuspenseRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("booked_date", models.DateField()),
                (
                    "move",
                    models.CharField(
                        choices=[
                            ("held", "Held"),
                            ("applied", "Applied"),
                            ("unmatched", "Unmatched"),
                            ("refunded", "Refunded"),
                            ("cancelled", "Cancelled"),
                            ("returned", "Returned"),
                            ("restored", "Restored"),
                            ("lost", "Lost"),
                            ("recovered", "Recovered"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "debit",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "credit",
                    models.CharField(
                        choices=[
                            ("receivable", "Receivable"),
                            ("budget-deferred", "Budget deferred"),
                            ("instalments-deferred", "Instalments deferred"),
                            ("cash", "Cash"),
                            ("suspense", "Suspense"),
                            ("transfers", "Transfers"),
                            ("opening-balances", "Opening balances"),
                            ("deposits-held", "Deposits held"),
                            ("deposit-interest", "Deposit interest"),
                            ("extension-deposits", "Extension deposits"),
                            ("work-deposits", "Work deposits"),
                            ("contributions-in-aid", "Contributions in aid"),
                            ("tax-payable", "Tax payable"),
                            ("supplier-payable", "Supplier payable"),
                            ("delivery-revenue", "Delivery revenue"),
                            ("gas-revenue", "Gas revenue"),
                            ("rider-revenue", "Rider revenue"),
                            ("fee-revenue", "Fee revenue"),
                            ("extension-revenue", "Extension revenue"),
                            ("imbalance-revenue", "Imbalance revenue"),
                            ("gas-purchased", "Gas purchased"),
                            ("pipeline-costs", "Pipeline costs"),
                            ("late-charge-revenue", "Late charge revenue"),
                            ("adjustments", "Adjustments"),
                            ("income-plan-credits", "Income plan credits"),
                            ("bad-debt", "Bad debt"),
                            ("bad-debt-recovered", "Bad debt recovered"),
                        ],
                        max_length=24,
                    ),
                ),
                ("amount", common.db.fields.MoneyField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
                (
                    "receipt",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rows",
                        to="billing.receipt",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Approval",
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
                            ("refund", "Refund"),
                            ("write-off", "Write-off"),
                            ("adjustment", "Adjustment"),
                        ],
                        max_length=12,
                    ),
                ),
                ("amount", common.db.fields.MoneyField(help_text="What counts against the limit.")),
                ("summary", models.TextField(verbose_name="what")),
                ("operation", models.CharField(max_length=64)),
                ("target_id", models.BigIntegerField()),
                ("arguments", models.JSONField()),
                ("date", models.DateField(verbose_name="asked on")),
                ("requested_by", models.CharField(max_length=150, verbose_name="asked by")),
                ("reason", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                            ("not-needed", "Within the limit"),
                        ],
                        db_index=True,
                        max_length=12,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("decided_by", models.CharField(blank=True, max_length=150)),
                ("decision", models.TextField(blank=True, help_text="The reason for it.")),
                (
                    "account",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approvals",
                        to="accounts.account",
                    ),
                ),
                (
                    "target_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="contenttypes.contenttype",
                    ),
                ),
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
                "permissions": [
                    ("decide_approval", "Can approve or decline another person's request"),
                    ("withdraw_approval", "Can withdraw their own request"),
                ],
                "default_permissions": ("view",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("decided_by", models.F("requested_by")),
                            ("status", "approved"),
                            _negated=True,
                        ),
                        name="approved_by_a_second_person",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="authorization",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_autopay", True), ("revoked_date", None)),
                fields=("account",),
                name="one_autopay",
            ),
        ),
        migrations.AddConstraint(
            model_name="authorization",
            constraint=models.CheckConstraint(
                condition=models.Q(("cap", None), ("cap__gt", 0), _connector="OR"),
                name="cap_positive",
            ),
        ),
        migrations.AddIndex(
            model_name="bill",
            index=models.Index(
                fields=["account", "start_date"],
                include=("id", "status", "end_date", "usage", "unit", "estimated"),
                name="bills_by_account",
            ),
        ),
        migrations.AddConstraint(
            model_name="bill",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "issued")),
                fields=("account", "start_date"),
                name="one_bill_a_period",
            ),
        ),
        migrations.AddConstraint(
            model_name="bill",
            constraint=models.CheckConstraint(
                condition=models.Q(("end_date__gt", models.F("start_date"))), name="bill_dates"
            ),
        ),
        migrations.AddConstraint(
            model_name="bill",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "amount_due",
                        django.db.models.expressions.CombinedExpression(
                            django.db.models.expressions.CombinedExpression(
                                django.db.models.expressions.CombinedExpression(
                                    models.F("previous_balance"), "-", models.F("payments")
                                ),
                                "+",
                                models.F("other_charges"),
                            ),
                            "+",
                            models.F("total"),
                        ),
                    )
                ),
                name="bill_adds_up",
            ),
        ),
        migrations.AddConstraint(
            model_name="budgetplan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)), fields=("account",), name="one_budget_plan"
            ),
        ),
        migrations.AddConstraint(
            model_name="budgetplan",
            constraint=models.CheckConstraint(
                condition=models.Q(("end_date", None), ("variance", 0), _connector="OR"),
                name="ended_budget_is_settled",
            ),
        ),
        migrations.AddConstraint(
            model_name="debitfile",
            constraint=models.UniqueConstraint(
                fields=("bank_routing", "date", "modifier"), name="one_file_a_modifier"
            ),
        ),
        migrations.AddConstraint(
            model_name="dispute",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="dispute_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="complaint",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="complaint_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="incomeplan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)), fields=("account",), name="one_income_plan"
            ),
        ),
        migrations.AddConstraint(
            model_name="limit",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gte", 0)), name="limit_not_negative"
            ),
        ),
        migrations.AddIndex(
            model_name="mailing",
            index=models.Index(fields=["utility", "bill_date"], name="mailing_by_bill_date"),
        ),
        migrations.AddConstraint(
            model_name="mailing",
            constraint=models.CheckConstraint(
                condition=models.Q(("postmark__gte", models.F("bill_date"))),
                name="mailed_after_billing",
            ),
        ),
        migrations.AddConstraint(
            model_name="month",
            constraint=models.UniqueConstraint(
                models.F("utility"), models.F("start_date"), name="one_month"
            ),
        ),
        migrations.AddConstraint(
            model_name="closingbalance",
            constraint=models.UniqueConstraint(
                models.F("close"), models.F("gl"), name="one_closing_balance"
            ),
        ),
        migrations.AddConstraint(
            model_name="outage",
            constraint=models.CheckConstraint(
                condition=models.Q(("end_date__gt", models.F("start_date"))), name="outage_dates"
            ),
        ),
        migrations.AddConstraint(
            model_name="pastdisconnection",
            constraint=models.UniqueConstraint(
                fields=("account", "date"), name="one_disconnection_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="debit",
            constraint=models.UniqueConstraint(
                fields=("authorization", "bill"), name="one_debit_a_bill"
            ),
        ),
        migrations.AddConstraint(
            model_name="debit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("bill", None)),
                fields=("authorization",),
                name="one_debit_if_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="debit",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0), ("amount__lte", models.F("announced"))),
                name="debit_as_announced",
            ),
        ),
        migrations.AddConstraint(
            model_name="debit",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("payment", None), ("status__in", ["held", "scheduled"])),
                    models.Q(
                        ("payment__isnull", False), ("status__in", ["paid", "filed", "returned"])
                    ),
                    ("status", "cancelled"),
                    _connector="OR",
                ),
                name="debit_has_its_payment",
            ),
        ),
        migrations.AddConstraint(
            model_name="cardattempt",
            constraint=models.UniqueConstraint(
                fields=("account", "token"), name="one_card_attempt_a_form"
            ),
        ),
        migrations.AddConstraint(
            model_name="cardattempt",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["started", "verifying", "processing"])),
                fields=("account",),
                name="one_open_card_attempt",
            ),
        ),
        migrations.AddConstraint(
            model_name="cardattempt",
            constraint=models.UniqueConstraint(
                condition=models.Q(("intent", ""), _negated=True),
                fields=("intent",),
                name="one_card_attempt_an_intent",
            ),
        ),
        migrations.AddConstraint(
            model_name="cardattempt",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="card_attempt_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="cardattempt",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("payment__isnull", False), ("state", "paid")),
                    models.Q(models.Q(("state", "paid"), _negated=True), ("payment", None)),
                    _connector="OR",
                ),
                name="paid_card_attempt_has_payment",
            ),
        ),
        migrations.AddIndex(
            model_name="paymentbatch",
            index=models.Index(fields=["lockbox", "date"], name="batches_of_a_lockbox"),
        ),
        migrations.AddConstraint(
            model_name="paymentbatch",
            constraint=models.UniqueConstraint(
                condition=models.Q(("fingerprint", ""), _negated=True),
                fields=("fingerprint",),
                name="a_bank_batch_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="paymentbatch",
            constraint=models.CheckConstraint(
                condition=models.Q(("control_total__gt", 0)), name="batch_total_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="batchentry",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="entry_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="paymentplan",
            constraint=models.UniqueConstraint(
                condition=models.Q(("end_date", None)), fields=("account",), name="one_payment_plan"
            ),
        ),
        migrations.AddConstraint(
            model_name="pledge",
            constraint=models.UniqueConstraint(
                fields=("account", "reference"), name="one_pledge_a_reference"
            ),
        ),
        migrations.AddConstraint(
            model_name="pledge",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="pledge_positive"
            ),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=models.Index(fields=["account", "id", "date"], name="postings_by_account"),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=models.Index(
                condition=models.Q(
                    models.Q(("open_amount", 0), _negated=True), ("shown_on", None), _connector="OR"
                ),
                fields=["account"],
                name="postings_in_play",
            ),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=models.Index(
                condition=models.Q(("open_amount__lt", 0)), fields=["account"], name="open_credits"
            ),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=models.Index(fields=["booked_date"], name="postings_by_day"),
        ),
        migrations.AddConstraint(
            model_name="posting",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("open_amount__gte", 0), ("open_amount__lte", models.F("amount"))),
                    models.Q(("open_amount__gte", models.F("amount")), ("open_amount__lte", 0)),
                    _connector="OR",
                ),
                name="open_within_amount",
            ),
        ),
        migrations.AddConstraint(
            model_name="posting",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "opening-balance"), ("reverses", None)),
                fields=("account",),
                name="one_opening_balance",
            ),
        ),
        migrations.AddConstraint(
            model_name="payment",
            constraint=models.UniqueConstraint(
                fields=("account", "reference"), name="one_payment_a_reference"
            ),
        ),
        migrations.AddConstraint(
            model_name="payment",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="payment_positive"
            ),
        ),
        migrations.AddIndex(
            model_name="ledgerrow",
            index=models.Index(
                condition=models.Q(
                    ("debit", "supplier-payable"), ("credit", "supplier-payable"), _connector="OR"
                ),
                fields=["party"],
                name="rows_of_suppliers",
            ),
        ),
        migrations.AddConstraint(
            model_name="ledgerrow",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="ledger_amount_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="ledgerrow",
            constraint=models.CheckConstraint(
                condition=models.Q(("debit", models.F("credit")), _negated=True),
                name="ledger_two_accounts",
            ),
        ),
        migrations.AddConstraint(
            model_name="latecharge",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "withdrawn"), _negated=True),
                fields=("bill", "month"),
                name="one_late_charge",
            ),
        ),
        migrations.AddConstraint(
            model_name="instalment",
            constraint=models.UniqueConstraint(fields=("series", "number"), name="one_instalment"),
        ),
        migrations.AddConstraint(
            model_name="deposit",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="deposit_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="deposit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ground", "brought-forward")),
                fields=("account", "date"),
                name="one_deposit_brought_forward_a_day",
            ),
        ),
        migrations.AddIndex(
            model_name="allocation",
            index=models.Index(fields=["booked_date"], name="allocations_by_day"),
        ),
        migrations.AddConstraint(
            model_name="povertyguideline",
            constraint=models.UniqueConstraint(
                fields=("utility", "effective_date"), name="one_guideline_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="premisescharge",
            constraint=models.UniqueConstraint(
                fields=("series", "date"), name="one_premises_charge_a_date"
            ),
        ),
        migrations.AddIndex(
            model_name="queueitem",
            index=models.Index(
                condition=models.Q(("closed_date", None)),
                fields=["problem"],
                name="open_exceptions",
            ),
        ),
        migrations.AddConstraint(
            model_name="queueitem",
            constraint=models.UniqueConstraint(
                fields=("account", "problem", "date"), name="one_exception"
            ),
        ),
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(
                condition=models.Q(("waiting__gt", 0)), fields=["date"], name="receipts_in_suspense"
            ),
        ),
        migrations.AddIndex(
            model_name="receipt",
            index=models.Index(
                condition=models.Q(("batch", None)), fields=["date"], name="receipts_from_tables"
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="receipt_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.CheckConstraint(
                condition=models.Q(("waiting__gte", 0), ("waiting__lte", models.F("amount"))),
                name="waiting_within_amount",
            ),
        ),
        migrations.AddConstraint(
            model_name="replayedbill",
            constraint=models.UniqueConstraint(
                models.F("replay"), models.F("bill"), name="replayed_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="suspenserow",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gt", 0)), name="suspense_amount_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="suspenserow",
            constraint=models.CheckConstraint(
                condition=models.Q(("debit", models.F("credit")), _negated=True),
                name="suspense_two_accounts",
            ),
        ),
    ]
