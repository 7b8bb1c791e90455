from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.operations.reopening import undo_stop
from common.staff import fields


class UndoStop(AccountJob[Account]):
    title = "Undo the stop"
    permission = "accounts.change_account"
    group = "Service"
    explanation = (
        "For a stop entered by mistake while the gas stayed on. Any final bill is withdrawn. "
        "A deposit that was returned, or a plan that ended, does not come back by itself."
    )

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.end_date is not None

    def perform(self, reason: str) -> str:
        undo_stop(self.account, reason=reason, actor=self.actor, today=self.today)
        return "The account is in service again."
