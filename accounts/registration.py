"""The code on a bill, which proves that its holder may see the account online."""

from django.utils.crypto import constant_time_compare, salted_hmac

from accounts.models import Account

# Without the letters and digits that are mistaken for each other.
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
_LENGTH = 10


def registration_code(account: Account) -> str:
    """Empty once service has stopped, since the next occupant may find the last one's mail."""
    if account.end_date:
        return ""
    subject = f"{account.pk}:{account.code_serial}"
    digest = salted_hmac("registration code", subject, algorithm="sha256").digest()
    code = "".join(_ALPHABET[byte % len(_ALPHABET)] for byte in digest[:_LENGTH])
    return f"{code[: _LENGTH // 2]}-{code[_LENGTH // 2 :]}"


def is_registration_code(account: Account, typed: str) -> bool:
    code = registration_code(account).replace("-", "")
    return bool(code) and constant_time_compare("".join(filter(str.isalnum, typed)).upper(), code)
