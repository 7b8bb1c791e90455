from common.models.api import Answer, Token
from common.models.changes import Change
from common.models.outbox import Message
from common.models.submissions import Submission

__all__ = ["Answer", "Change", "Message", "Submission", "Token"]
