from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "billing"

    def ready(self) -> None:
        from billing import receivers  # noqa: F401 - importing it connects them
        from billing.documents.notices import notice_document
        from billing.documents.printing import bill_document
        from billing.operations.standing import follow_the_money
        from billing.signals import standing_changed
        from common import outbox

        outbox.register_document("bill", bill_document)
        outbox.register_document("notice", notice_document)
        standing_changed.connect(follow_the_money)
