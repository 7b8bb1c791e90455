from django.urls import path

from portal.views import bills, calculator, notices, rates, usage

ABOUT_AN_ACCOUNT = [
    path("bills/", bills.Bills.as_view(), name="bills"),
    path("bills/activity/", bills.Activity.as_view(), name="activity"),
    path("bills/<int:bill>/", bills.BillPage.as_view(), name="bill"),
    path("bills/<int:bill>/pdf/", bills.BillPdf.as_view(), name="bill_pdf"),
    path("bills/<int:bill>/why/", bills.Why.as_view(), name="why"),
    path("notices/", notices.Notices.as_view(), name="notices"),
    path("notices/<int:notice>/", notices.NoticePage.as_view(), name="notice"),
    path("notices/<int:notice>/pdf/", notices.NoticePdf.as_view(), name="notice_pdf"),
    path("usage/", usage.Usage.as_view(), name="usage"),
    path("usage/csv/", usage.UsageCsv.as_view(), name="usage_csv"),
    path("usage/green-button/", usage.GreenButton.as_view(), name="green_button"),
]
ABOUT_A_UTILITY = [
    path("rates/", rates.Rates.as_view(), name="rates"),
    path("calculator/", calculator.BillCalculator.as_view(), name="calculator"),
]
