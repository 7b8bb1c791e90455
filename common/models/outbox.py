from django.db import models
from django.utils import timezone


class Message(models.Model):
    """A piece of mail in the outbox, written in the transaction that caused it."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"
        WITHDRAWN = "withdrawn"

    key = models.CharField(max_length=120, unique=True, help_text="What makes it safe to repeat.")
    recipient = models.EmailField()
    sender = models.CharField(max_length=254, blank=True)
    subject = models.CharField(max_length=300)
    body = models.TextField()
    attachment = models.CharField(max_length=64, blank=True, help_text="As in bill:17.")
    can_wait = models.BooleanField(default=False, help_text="Other mail goes first.")
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    created_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True, blank=True)
    error = models.CharField(max_length=300, blank=True)

    class Meta:
        verbose_name_plural = "outbox"
        permissions = [("send_message", "Can send the outbox's mail again")]
        indexes = [
            models.Index(
                fields=["can_wait", "next_attempt_at"],
                condition=models.Q(status="waiting"),
                name="mail_waiting",
            ),
            models.Index(fields=["id"], condition=~models.Q(status="sent"), name="mail_unsent"),
        ]

    def __str__(self) -> str:
        return self.subject
