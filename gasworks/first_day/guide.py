"""The guide's steps, in order."""

from collections.abc import Iterator

from django.conf import settings
from django.contrib.auth.models import User
from django.urls import reverse

from accounts.models import Cycle, PastUsage
from billing.admin.runs import PreviewRun, StartRun
from billing.documents.printing import details_lacking
from billing.models import BillRun, Deposit, FirstAudit
from common.money import format_money
from common.staff.sections import list_url, page_url, show
from gasworks.admin.users import AddLogin
from gasworks.first_day.blanks import STARTER_BOOK
from gasworks.first_day.progress import Progress
from gasworks.first_day.step import Step
from tariffs.admin.drafts import UploadDraft
from tariffs.book import find_book
from tariffs.models import Draft, Utility

_MOST_HOLDS_SHOWN = 3


def steps_for(utility: Utility | None) -> Iterator[Step]:
    """Everything after the book needs a utility."""
    yield _book(utility)
    if utility:
        progress = Progress(utility)
        yield from (_details(utility), _staff(), _cycles(progress), _prices(progress))
        yield from (_accounts(progress), _usage(utility), _deposits(utility), _reads(progress))
        yield from (_mail(utility), _preview(progress), _run(progress), _audit(utility))


def _book(utility: Utility | None) -> Step:
    starter = find_book(str(STARTER_BOOK))
    is_named = (
        utility is not None and utility.code != starter.name and utility.name != starter.title
    )
    # Once there is a book, the first command would write over the work.
    commands = [] if utility else ["gasworks template book > book.toml"]
    facts = []
    buttons = {
        "Download the starter": reverse("starter_book"),
        UploadDraft.title: UploadDraft.url_on(Draft),
    }
    if utility:
        facts.append(
            f"In force: {utility.edition}. Schedules: {', '.join(utility.book.schedules)}."
        )
        buttons["Try a bill"] = reverse("first_day_trial", args=[utility.code])
        if not is_named:
            facts.append("It has the starter's name or title. Put in your own, and upload again.")
        if not utility.book.disconnection:
            facts.append("It has no collection rules, so nobody can be shut off for not paying.")
    return Step(
        title="Your tariff book",
        advice="Download the starter, put in your name and rates with a text editor, upload it and "
        "put it into force. Then try a bill whose total you know, and mend the book until they "
        "agree.",
        permission="tariffs.add_edition",
        is_done=is_named,
        facts=facts,
        buttons=buttons,
        commands=[*commands, "gasworks load book book.toml"],
    )


def _details(utility: Utility) -> Step:
    lacking = details_lacking(utility)
    return Step(
        title="The utility's details",
        advice="Bills show your phone numbers, where to pay, and what your regulator requires.",
        permission="tariffs.change_utility",
        is_done=not lacking,
        facts=[f"Still blank: {', '.join(lacking)}."] if lacking else [],
        buttons={"Fill in the details": page_url(utility)},
    )


def _staff() -> Step:
    with_roles = User.objects.filter(is_staff=True, is_active=True, groups__isnull=False)
    count = with_roles.distinct().count()
    return Step(
        title="Staff and roles",
        advice="Add each person with the roles that their work needs. Large refunds and new rates "
        "take two people.",
        permission="auth.add_user",
        is_done=count > 0,
        facts=[f"Staff with a role: {count:,}."],
        buttons={AddLogin.title: AddLogin.url_on(User)},
    )


def _cycles(progress: Progress) -> Step:
    utility = progress.utility
    count = utility.cycles.count()
    return Step(
        title="Billing cycles",
        advice="A cycle's accounts are read on one day of the month, and estimated if the read is "
        "missing. The accounts table can create cycles too. An account with none is billed "
        "whenever it is read.",
        permission="accounts.add_cycle",
        is_done=bool(count or progress.accounts),
        facts=[f"Cycles: {count:,}."],
        buttons={"Add a cycle": f"{list_url(Cycle)}add/?utility={utility.pk}"},
    )


def _prices(progress: Progress) -> Step:
    unpublished = progress.unpublished_series()
    return Step.loading(
        "prices",
        progress.utility,
        title="Prices",
        advice="Publish the figures that the book leaves open, such as the cost of gas, from the "
        "first day that you will bill. Leave out any that your accounts do not use.",
        is_done=not unpublished or progress.can_bill(),
        facts=[f"No price yet: {', '.join(unpublished)}."] if unpublished else [],
    )


def _accounts(progress: Progress) -> Step:
    owed = f"{format_money(progress.opening_balances())} {progress.utility.currency}"
    return Step.loading(
        "accounts",
        progress.utility,
        title="Accounts and opening balances",
        advice="Start each account at the last read that your old system billed, with what was "
        "owed after that bill. Check the total here against the old system's.",
        is_done=progress.accounts > 0,
        facts=[f"Accounts: {progress.accounts:,}. Opening balances: {owed}."],
    )


def _usage(utility: Utility) -> Step:
    return Step.loading(
        "usage",
        utility,
        title="Past usage",
        advice="A year of it gives better estimates and catches misreads. It is never billed.",
        is_done=PastUsage.objects.filter(account__utility=utility).exists(),
        is_optional=True,
    )


def _deposits(utility: Utility) -> Step:
    return Step.loading(
        "deposits",
        utility,
        title="Deposits",
        advice="Those that you hold already. First put your rules for them in the book.",
        is_done=Deposit.objects.filter(account__utility=utility).exists(),
        is_optional=True,
    )


def _reads(progress: Progress) -> Step:
    read, meters = progress.meters_read(), progress.meters().count()
    return Step.loading(
        "reads",
        progress.utility,
        title="Meter reads",
        advice="A read after the account's start closes its first period.",
        is_done=read > 0 or (progress.accounts > 0 and not meters),
        facts=[f"Meters read: {read:,} of {meters:,}."],
    )


def _mail(utility: Utility) -> Step:
    has_server = "filebased" not in settings.EMAIL_BACKEND
    return Step(
        title="E-mail",
        advice="Give the utility an address to send from, and set EMAIL_URL where the server "
        "runs. Without it, mail is written to files and reaches nobody.",
        permission="tariffs.change_utility",
        is_done=has_server and bool(utility.email),
        facts=[] if has_server else ["No mail server is set."],
        buttons={"Set the sender": page_url(utility)},
        commands=["export EMAIL_URL=smtp+tls://user:password@host:587"],
        is_optional=True,
    )


def _preview(progress: Progress) -> Step:
    facts = []
    if progress.accounts and not progress.first_bill:
        tried = progress.rehearsal
        facts = [
            f"Tried just now on {tried.accounts:,} of {progress.accounts:,} accounts. Bills: "
            f"{tried.bills:,}, for {format_money(tried.total)}. Held: {len(tried.holds):,}.",
            *tried.holds[:_MOST_HOLDS_SHOWN],
        ]
    return Step(
        title="A preview",
        advice="See every bill, and every account that would be held, with nothing written. This "
        "is ticked once a run today would issue bills and hold nobody.",
        permission="billing.add_billrun",
        is_done=progress.can_bill(),
        facts=facts,
        buttons={PreviewRun.title: PreviewRun.url_on(BillRun)},
        commands=[f"{_bill_command(progress.utility)} --preview"],
    )


def _run(progress: Progress) -> Step:
    first = progress.first_bill
    return Step(
        title="The first bill run",
        advice="An issued bill is kept for good, and corrected only by a rebill. The run's page "
        "has the file to print.",
        permission="billing.add_billrun",
        is_done=first is not None,
        facts=[f"First billed on {first.date}."] if first else [],
        buttons={StartRun.title: StartRun.url_on(BillRun), "Runs": list_url(BillRun)},
        commands=[_bill_command(progress.utility)],
    )


def _audit(utility: Utility) -> Step:
    first = FirstAudit.objects.filter(utility=utility).first()
    return Step(
        title="The audit",
        advice="It works every bill out again, and proves every balance against the ledger.",
        permission="billing.view_billrun",
        is_done=first is not None,
        facts=[f"Passed at {show(first.passed_at)}, for {first.passed_by}."] if first else [],
        buttons={"Run the audit": reverse("first_day_audit")},
        commands=["gasworks audit"],
    )


def _bill_command(utility: Utility) -> str:
    return f"gasworks bill --utility {utility.code} --date {utility.today()}"
