from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest

from accounts.queries import latest_account
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Notice, Section
from orders.admin.applying import TakeApplication, decision, namesakes_grid
from orders.admin.base import TimedJob, local
from orders.admin.extensions.tap_jobs import TapMain
from orders.admin.placing import Place
from orders.admin.sections import application_badge, orders_grid
from orders.models import Application
from orders.operations.applications import decide_application, withdraw_application
from orders.queries.applications import namesakes

_Status = Application.Status


class _DecideAgain(TimedJob[Application]):
    title = "Decide again"
    permission = "orders.change_application"
    explanation = "Looks at debts and at the premises as they now stand."

    @classmethod
    def applies_to(cls, target: Application) -> bool:
        return target.status in (_Status.RECEIVED, _Status.REFUSED)

    def sections(self) -> Iterator[Section]:
        return _reasons(self.target)

    def perform(self, arrangement: str = "") -> Done:
        return decision(decide_application(self.target, arrangement=arrangement, **self.stamp))


class RecordArrangement(_DecideAgain):
    title = "Record an arrangement"
    explanation = "The old debt then no longer stands against the application. It is still owed."

    arrangement = fields.reason("What was agreed")


class Withdraw(TimedJob[Application]):
    title = "Withdraw"
    permission = "orders.change_application"
    explanation = "Its open orders are cancelled."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Application) -> bool:
        return target.status not in (_Status.STARTED, _Status.WITHDRAWN)

    def perform(self, reason: str) -> str:
        withdraw_application(self.target, reason=reason, **self.stamp)
        return "The application is withdrawn."


def _reasons(application: Application) -> Iterator[Section]:
    if application.status == _Status.REFUSED:
        yield Notice("It stands refused.", "bad", application.reasons)
    else:
        yield from (Notice(reason) for reason in application.reasons)


@admin.register(Application)
class ApplicationAdmin(RecordAdmin):
    list_display = ("__str__", "state", "address", "wanted_date", "received")
    list_filter = ("status", "utility")
    list_select_related = ("utility__edition",)
    search_fields = ("name", "address", "phone", "email")
    search_help_text = "Name, address, phone or e-mail"
    jobs = (_DecideAgain, Place, RecordArrangement, TapMain, Withdraw)
    list_jobs = (TakeApplication,)

    @admin.display(description="Status", ordering="status")
    def state(self, application: Application) -> str:
        return application_badge(application)

    @admin.display(ordering="received_at")
    def received(self, application: Application) -> str:
        return local(application.received_at, application.utility)

    def sections(self, request: HttpRequest, record: Application) -> Iterator[Section]:
        yield from _reasons(record)
        yield Details(
            "Application",
            {
                "Status": application_badge(record),
                "Received": self.received(record),
                "Wanted from": record.wanted_date,
                "Made by": "The landlord's standing agreement" * record.is_reversion,
                "Arrangement": record.arrangement,
                "New account": record.account,
            },
        )
        earlier = record.customer and record.customer.accounts.exclude(application=record).last()
        yield Details(
            "Applicant",
            {
                "Name": record.name,
                "Known from": earlier,
                "Phone": record.phone,
                "E-mail": record.email,
                "Mailing address": record.mailing_address,
                "Owns the premises": record.is_owner,
            },
        )
        yield self._service(record)
        yield orders_grid("Orders", record.orders.order_by("pk"))
        others = [each for each in namesakes(record) if each != record.customer]
        yield namesakes_grid(others, [record.utility])

    def _service(self, application: Application) -> Details:
        book, premises = application.utility.book, application.premises
        versions = book.schedules.get(application.schedule)
        inputs = application.inputs.items()
        is_waiting = premises is not None and application.account is None
        return Details(
            "Service",
            {
                "Address": application.address,
                "Last account there": premises and latest_account(premises) if is_waiting else None,
                "Utility": application.utility.name,
                "Schedule": versions[-1].title if versions else "The last occupant's",
                **{book.inputs[n].label if n in book.inputs else n: value for n, value in inputs},
                "Class": application.get_customer_class_display(),
                "Cycle": application.cycle and application.cycle.code,
                "Needs a service line": application.needs_line or None,
                "Temporary": application.temporary or None,
            },
        )
