from common.staff.sections import list_url, page_url


def test_the_box_leads_to_one_account_or_a_capped_list(office, staff):
    office.load("accounts", [office.account_row(account=f"X{n}") for n in range(30, 0, -1)])
    only = office.open(name="<b>Lee</b> Quill", phone="419-555-0142")
    clerk = staff("Customer service")

    def search(text):
        return clerk.get("/admin/find/", {"q": text})

    def listed(**query):
        accounts = clerk.get(list_url(type(only), **query)).context["cl"].result_list
        return [account.number for account in accounts]

    assert search("quill").url == page_url(only)
    assert "Only the first 25" in search("sample").text
    assert search("sample").text.count("Pat Example") == 25
    assert "No account matches “&lt;i&gt;”" in search("<i>\0").text
    assert "Type any part" in search("").text
    office.open(name="Quill Two")
    assert "&lt;b&gt;Lee&lt;/b&gt; Quill" in search("quill").text
    assert "419-555-0142" in search("quill").text
    assert listed(q="x3") == ["X3", "X30"]
    assert listed(q="x3", o="-0") == ["X30", "X3"]


def test_only_those_who_may_see_accounts_have_the_box(db, staff):
    cashier, analyst = staff("Cashier"), staff("Rates")

    assert 'action="/admin/find/"' in cashier.get("/admin/billing/payment/").text
    assert "/admin/find/" not in analyst.get("/admin/").text
    assert analyst.get("/admin/find/", {"q": "a"}).status_code == 403
