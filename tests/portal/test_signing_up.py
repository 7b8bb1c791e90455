import re
import time
import uuid

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP, format_hotp_value, hotp_value
from django.contrib.auth.models import Group, User
from django.test import Client

from accounts.registration import registration_code
from billing.documents.bills import bill_view
from billing.operations.service import stop_service
from common.models import Message
from common.refusals import Refusal
from portal.models import Access
from portal.operations.access import link_account
from portal.queries import customer_login
from tests.office import PASSWORD, by_clerk, on
from tests.portal.kit import Visitor, login_for

SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"
NO_MATCH = "do not match an account that is in service"


def link_in(mail):
    return re.search(r"http://testserver(/\S+)", mail.body)[1]


def code_now():
    return format_hotp_value(hotp_value(SECRET, int(time.time()) // 30))


@pytest.fixture
def home(office):
    office.price()
    account = office.open(account="0042", email="owner@example.com")
    office.read_and_bill(account, {"2026-02-04": 1100})
    return account


@pytest.fixture
def newcomer():
    visitor = Visitor()
    visitor.force_login(login_for(email="new@example.com"))
    return visitor


def test_a_customer_registers_confirms_and_links_with_the_code_on_the_bill(home, mailoutbox):
    visitor, details = Visitor(), {"email": "new@example.com", "password1": PASSWORD}
    visitor.send("/accounts/signup/", **details)
    assert visitor.get("/my/link/").status_code == 302

    assert "Link your gas account" in visitor.send(link_in(mailoutbox[-1])).text
    printed = dict(bill_view(home.bills.get().pk).account)["Registration code"]
    page = visitor.send("/my/link/", number=" 0042 ", code=printed.lower().replace("-", " "))

    assert "The account is linked" in page.text
    assert "$91.66" in page.text
    assert User.objects.get().username.startswith("customer-")
    assert home.events.latest("pk").actor == "new@example.com (online)"
    assert "new@example.com can now see" in Message.objects.get(key__startswith="access").body


def test_an_unknown_number_and_a_wrong_code_get_one_answer_and_then_a_limit(home, newcomer):
    def answer(number, code="AAAAA-AAAAA"):
        return newcomer.send("/my/link/", number=number, code=code).context["form"].errors

    assert answer("0042") == answer("0043")
    for _ in range(9):
        assert NO_MATCH in str(answer("0042"))

    assert "too many tries" in str(answer("0042", registration_code(home)))
    assert not Access.objects.exists()


def test_the_last_occupants_mail_opens_nothing(office, home, newcomer):
    found_on_the_mat = registration_code(home)
    office.read(home, {"2026-02-20": 1150})
    stop_service(home, end_date=on("2026-02-20"), **by_clerk("2026-02-20"))

    assert NO_MATCH in newcomer.send("/my/link/", number="0042", code=found_on_the_mat).text
    assert "Registration code" not in dict(bill_view(home.bills.latest("pk").pk).account)


def test_staff_remove_a_login_and_its_code_then_give_access_by_hand(home, staff):
    visitor, clerk, code = Visitor(home), staff("Customer service"), registration_code(home)

    def do(job, **fields):
        url = f"/admin/accounts/account/{home.pk}/do/{job}/"
        clerk.post(url, {"token": clerk.get(url).context["job"]["token"].value(), **fields})

    do("remove-online-access", access=Access.objects.get().pk, reason="A former lodger")
    assert visitor.get(visitor.url("account")).status_code == 404
    assert NO_MATCH in visitor.send("/my/link/", number="0042", code=code).text

    do("give-online-access", email="Pat@Example.com", reason="Came in with a licence")
    assert "$91.66" in visitor.open("account").text


def test_a_work_login_cannot_hold_an_account(home, staff):
    cashier, fitter = staff("Cashier"), login_for(email="fitter@example.com")
    fitter.groups.add(Group.objects.get(name="Crew"))
    on_the_bill = {"number": "0042", "code": registration_code(home)}

    assert "work login" in cashier.post("/my/link/", {"token": uuid.uuid4(), **on_the_bill}).text
    with pytest.raises(Refusal, match="work login"):
        link_account(fitter, **on_the_bill, actor="fitter")
    with pytest.raises(Refusal, match="No customer"):
        customer_login("fitter@example.com")
    assert not Access.objects.exists()


def test_what_staff_send_on_a_public_form_is_under_their_name(home, staff):
    page = staff("Cashier").get("/gas/ohio-gas/estimate/")

    assert page.context["view"].actor == "cashier (online)"


def test_one_login_holds_several_accounts_and_can_let_one_go(office, home):
    shop = office.open(address="2 Other Road")
    visitor = Visitor(home, shop)

    assert {"1 Sample Street", "2 Other Road"} <= set(
        re.findall(r">(\d .*?)<", visitor.open("/").text)
    )
    visitor.send("unlink")

    assert visitor.get("/").url == f"/my/{shop.pk}/"


def test_registering_or_resetting_tells_nobody_whether_an_address_is_known(db, mailoutbox):
    login_for(email="known@example.com")
    for path in ("/accounts/signup/", "/accounts/password/reset/"):
        known, unknown = (
            Visitor().send(path, email=f"{name}@example.com", password1=PASSWORD).redirect_chain
            for name in ("known", f"unknown{len(path)}")
        )
        assert known == unknown

    visitor = Visitor()
    form = visitor.open(link_in(mailoutbox[-2])).request["PATH_INFO"]
    visitor.send(form, password1="a new long password", password2="a new long password")
    assert User.objects.get(email="known@example.com").check_password("a new long password")
    assert not Message.objects.exists()


@pytest.mark.parametrize(
    ("door", "name"),
    [("/accounts/login/", {"login": "pat@example.com"}), ("/admin/login/", {"username": "pat"})],
)
def test_a_second_factor_is_asked_for_at_every_door(db, door, name):
    user = login_for()
    User.objects.filter(pk=user.pk).update(username="pat", is_staff=True)
    TOTP.activate(user, SECRET)
    visitor = Visitor()

    asked = visitor.send(door, password=PASSWORD, **name).request["PATH_INFO"]
    assert visitor.get("/my/").status_code == 302
    visitor.send(asked, code=code_now())

    assert visitor.get("/my/").status_code == 200
    assert SECRET not in str(Authenticator.objects.get().data)


def test_the_api_gives_no_token_to_a_customer_or_without_the_second_factor(db):
    user = login_for()

    def log_in(**code):
        body = {"username": user.username, "password": PASSWORD, **code}
        return Client().post("/api/v1/login/", body, content_type="application/json").status_code

    assert log_in() == 401
    User.objects.update(is_staff=True)
    TOTP.activate(user, SECRET)
    assert [log_in(), log_in(code="nonsense"), log_in(code=code_now())] == [401, 401, 200]
