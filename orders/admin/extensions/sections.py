"""The parts of an extension's page."""

from collections.abc import Iterator

from accounts.models import Account
from accounts.queries import latest_account
from billing.models import PremisesCharge
from common.numbers import grouped
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, link, money
from orders.models import DepositMovement, MainExtension, Participant
from orders.queries.extension_register import FIGURES, with_figures
from orders.queries.extensions import new_customers_revenue, reasons_against_building, rider_totals
from orders.rules.extensions import NEWCOMERS, Stage

_TONES: dict[str, Tone] = {
    Stage.DRAWN_UP: "active",
    Stage.AGREED: "active",
    Stage.COMPLETED: "good",
}


def stage_badge(extension: MainExtension) -> str:
    if extension.is_estimate_late(extension.utility.today()):
        return badge("Estimate is late", "bad")
    return badge(extension.get_stage_display(), _TONES.get(extension.stage, "plain"))


def obstacles(extension: MainExtension) -> Iterator[Section]:
    is_next = extension.stage in (Stage.DRAWN_UP, Stage.AGREED)
    if is_next and (reasons := reasons_against_building(extension)):
        yield Notice("It cannot be built yet.", "warning", reasons)
    unbilled = extension.applicants.filter(pays_monthly=True, connected_date=None)
    if extension.completed_date and unbilled:
        text = "Monthly payments have not started, as no gas is on at these addresses."
        yield Notice(text, "warning", [each.address for each in unbilled])


def summary(extension: MainExtension) -> Details:
    pricing = extension.pricing if extension.feet else None
    customers, rate = extension.customers, extension.annual_rate
    is_refundable = extension.refundable and extension.participants.exclude(account=None).exists()
    return Details(
        "Extension",
        {
            "Stage": stage_badge(extension),
            "Utility": extension.utility.name,
            "Requested": None if extension.reference else extension.requested_date,
            "Estimate due": extension.estimate_due_date,
            "Estimated": extension.estimate_date,
            "Length": pricing and f"{grouped(pricing.feet)} feet",
            "Cost": money(extension.cost),
            "Free footage": f"{customers} × {extension.terms.free_feet} feet",
            "Net cost": pricing and money(pricing.deposit(customers)),
            "Embedded cost": None if rate is None else f"{grouped(rate * 100)}% a year",
            "Special terms": extension.special_terms,
            "Agreed": extension.agreed_date,
            "Last day for refunds": extension.refund_until if is_refundable else None,
            "Order": extension.order,
            "Completed": extension.completed_date,
            "In rates from": extension.in_rates_date,
        },
    )


def applicants(extension: MainExtension) -> Grid:
    return Grid(
        "Applicants",
        ("Name", "Premises", "Share>", "Pays", "Owner signed", "Meter", "Gas since"),
        [
            (
                each.name,
                _premises(each),
                money(each.share or None),
                _way_of_paying(each),
                each.signed_date,
                each.meter_location,
                each.connected_date,
            )
            for each in extension.applicants
        ],
    )


def deposits(extension: MainExtension) -> Grid:
    depositors = with_figures(extension.participants.exclude(account=None))
    return Grid(
        "Deposits",
        ("Depositor", "Deposit>", "Unpaid>", "Refunded>", "Of which due>", "Forfeited>", "Held>"),
        [
            (link(each.account, each.name), *(money(getattr(each, name)) for name in FIGURES))
            for each in depositors.select_related("account")
        ],
    )


def monthly_payments(extension: MainExtension) -> Grid:
    def row(each: Participant) -> tuple[object, ...]:
        months = PremisesCharge.objects.filter(series=each.series).order_by("date")
        billed, last = months.exclude(posting=None).count(), months.last()
        return _premises(each), last and last.date, billed, money(each.monthly_payment)

    return Grid(
        "Monthly payments",
        ("Premises", "Last month begins", "Months billed>", "Payment after credits>"),
        [row(each) for each in extension.applicants.filter(pays_monthly=True)],
    )


def taps(extension: MainExtension) -> Grid:
    return Grid(
        "Others on the main",
        ("Name", "Premises", "Kind", "Gas since"),
        [
            (each.name, _premises(each), each.get_role_display(), each.connected_date or "Not yet")
            for each in extension.participants.filter(role__in=NEWCOMERS)
        ],
    )


def movements(extension: MainExtension) -> Grid:
    moves = DepositMovement.objects.filter(participant__extension=extension).order_by("-pk")
    return Grid(
        "Movements",
        ("Date", "Depositor", "What", "For the tap at", "Amount>"),
        [
            (
                each.date,
                each.participant.name,
                link(each.posting, each.get_kind_display()),
                each.tap and each.tap.address,
                money(each.amount),
            )
            for each in moves.select_related("participant", "tap", "posting")
        ],
    )


def project(extension: MainExtension) -> Iterator[Section]:
    if not hasattr(extension, "project"):
        return
    funded = extension.project
    totals = rider_totals(funded)
    yield Details(
        "Economic development",
        {
            "Case": funded.case_number,
            "Approved": funded.approved_date,
            "Revenue counts until": funded.credit_until,
            "Funded by the rider": money(funded.funding),
            "Recovered": money(totals.recovered),
            "Credited back": money(totals.credit),
            "Revenue to review": money(new_customers_revenue(funded) - totals.revenue),
        },
    )
    yield Grid(
        "The rider",
        ("Date", "Recovered>", "Revenue>", "Costs>", "Credit>"),
        [
            (each.date, *(money(getattr(each, name) or None) for name in totals._fields))
            for each in funded.entries.all()
        ],
    )


def history(extension: MainExtension) -> Grid:
    events = extension.events.order_by("-pk")
    return Grid("History", ("Date", "What", "Who"), [(e.date, e.summary, e.actor) for e in events])


def mains_of(account: Account) -> Grid:
    """For an account's page."""
    here = account.premises.on_mains.all() | Participant.objects.filter(account=account)
    return Grid(
        "Main extensions",
        ("Extension", "As", "Pays"),
        [(each.extension, each.get_role_display(), _way_of_paying(each)) for each in here],
    )


def _premises(participant: Participant) -> str:
    account = latest_account(participant.premises) if participant.premises else None
    return link(account, participant.address) if account else participant.address


def _way_of_paying(participant: Participant) -> str:
    if participant.pays_monthly:
        return "Monthly"
    return "Deposit" if participant.share else ""
