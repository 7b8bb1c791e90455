from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "billing"

    def ready(self) -> None:
        from billing.documents.notices import notice_document
        from billing.documents.printing import bill_document
        from common import outbox

        outbox.register_document("bill", bill_document)
        outbox.register_document("notice", notice_document)
