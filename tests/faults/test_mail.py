from datetime import timedelta

from django.utils import timezone

from tests.faults.town import BILL, DAY, Town


def test_bills_that_the_mail_server_refused_go_once_when_it_relents(office, post, time_machine):
    town = Town(office, size=6)
    everyone = sorted(f"{name}@example.com" for name in town.usage)
    post.refusals = {everyone[2]: "421 Closing the connection", everyone[3]: "550 Not here"}
    office.run(*BILL)

    assert office.daily(DAY) == "Messages sent: 4\nMessages that could not be sent: 2\n"
    post.refusals.clear()
    time_machine.move_to(timezone.now() + timedelta(minutes=6))
    assert office.daily(DAY) == "Messages sent: 2\n"

    assert post.recipients() == everyone
    town.assert_all_is_well()
