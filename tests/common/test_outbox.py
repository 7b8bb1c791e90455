from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from common import outbox
from common.models import Message
from tests import pdfs

pytestmark = pytest.mark.django_db


def mail(name, **changes):
    usual = outbox.Mail(name, f"{name}@example.com", "gas@example.com", "News", "Dear Zoë")
    return usual._replace(**changes)


def send(**later):
    return outbox.send_waiting(now=timezone.now() + timedelta(**later))


def test_mail_goes_once_however_often_it_is_queued_or_sent(post):
    outbox.queue([mail("a"), mail("a")])
    outbox.queue([mail("a"), mail("b")])

    assert send() == (2, 0)
    assert send(days=1) == (0, 0)
    assert post.recipients() == ["a@example.com", "b@example.com"]
    assert post.received[0].get_content().strip() == "Dear Zoë"


def test_mail_that_can_wait_goes_after_later_mail_that_cannot(post):
    outbox.queue([mail("bill", can_wait=True)])
    outbox.queue([mail("notice")])
    send()

    assert [each["To"] for each in post.received] == ["notice@example.com", "bill@example.com"]


def test_a_sender_whose_time_is_up_leaves_the_rest_to_the_next(post):
    outbox.queue([mail("a")])

    assert outbox.send_waiting(now=timezone.now(), most_seconds=0) == (0, 0)
    assert send() == (1, 0)


def test_no_mail_goes_for_work_that_rolled_back(post):
    with transaction.atomic():
        outbox.queue([mail("a")])
        transaction.set_rollback(True)

    assert send() == (0, 0)


def test_a_refused_message_waits_and_is_tried_again_while_the_rest_go(post):
    post.refusals["a@example.com"] = "451 Try later"
    outbox.queue([mail("a"), mail("b")])

    assert send() == (1, 1)
    assert "Try later" in Message.objects.get(key="a").error
    post.refusals.clear()
    assert send(minutes=4) == (0, 0)
    assert send(minutes=6) == (1, 0)
    assert post.recipients() == ["a@example.com", "b@example.com"]
    assert Message.objects.get(key="a").error == ""


def test_ten_refusals_leave_a_message_for_a_person_to_send_again(post):
    post.refusals["a@example.com"] = "550 No such mailbox"
    outbox.queue([mail("a")])

    assert [send(weeks=week).unsent for week in range(11)] == [1] * 10 + [0]
    message = Message.objects.get(status="failed")
    post.refusals.clear()
    outbox.send_again(message, now=timezone.now())
    assert send() == (1, 0)


def test_nothing_is_lost_while_the_server_is_down(post):
    outbox.queue([mail("a"), mail("b"), mail("c")])
    post.close()
    while_down = send()
    post.open()

    assert while_down == (0, 3)
    assert send(minutes=6) == (3, 0)


@pytest.mark.parametrize(
    "fault", [{"recipient": ""}, {"recipient": "a\n@example.com"}, {"attachment": "unknown:1"}]
)
def test_a_message_that_cannot_be_written_is_not_called_sent(post, fault):
    outbox.queue([mail("a", **fault), mail("b")])

    assert send() == (1, 1)
    assert post.recipients() == ["b@example.com"]
    assert Message.objects.get(key="a").error


def test_a_line_break_in_a_subject_makes_no_header(post):
    outbox.queue([mail("a", subject="Café\r\nBcc: c@example.com")])
    send()

    assert post.received[0]["Subject"] == "Café Bcc: c@example.com"
    assert "Bcc" not in post.received[0]


def test_a_second_copy_has_the_same_identifier(post):
    outbox.queue([mail("a"), mail("b")])
    send()
    outbox.send_again(Message.objects.get(key="a"), now=timezone.now())
    send()

    assert len(post.received) == 3
    assert len({each["Message-ID"] for each in post.received}) == 2


def test_withdrawn_mail_stays_withdrawn(post):
    outbox.queue([mail("a")])
    seen_earlier = Message.objects.get()
    outbox.withdraw(["a"])
    outbox.send_again(seen_earlier, now=timezone.now())

    assert send() == (0, 0)


def test_a_paperless_customer_is_sent_the_bill_as_a_pdf(post, office):
    office.price()
    account = office.open(email="pat@example.com", paperless="yes")
    office.read_and_bill(account, {"2026-02-05": 1120})
    office.daily("2026-02-05")

    (received,) = post.received
    (attachment,) = received.iter_attachments()
    assert attachment.get_filename() == f"bill-{office.bills(account)[0].pk}.pdf"
    assert attachment.get_content_type() == "application/pdf"
    assert "120 Ccf × $0.15443 $18.53" in pdfs.text(attachment.get_content())
