from datetime import datetime

from accounts.models import Account, Note
from common.refusals import Refusal


def log_call(
    account: Account, *, channel: Note.Channel, subject: str, text: str, actor: str, now: datetime
) -> Note:
    if not subject.strip():
        raise Refusal("Say what the call was about.")
    return account.notes.create(
        channel=channel, subject=subject.strip(), text=text.strip(), actor=actor, recorded_at=now
    )
