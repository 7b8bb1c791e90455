from tests.billing import debits_kit


def furnish(office, account):
    """Turns bank debit on, with autopay and a small payment that can still be cancelled."""
    debits_kit.originate(account.utility)
    debit = debits_kit.pay(account, 5, "2026-03-10", day="2026-03-12")
    debits_kit.enrol(account, "2026-03-10")
    return {"debit": debit.pk, "bank_account": debit.authorization.bank_account_id}
