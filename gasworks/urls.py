from django.contrib import admin
from django.urls import include, path

from billing.webhooks import stripe_webhook
from gasworks.admin import uploads
from gasworks.admin.sign_in import StaffSignIn
from gasworks.desk.search import Search
from gasworks.reports.views import ReportList, ReportPage
from gasworks.views import health

admin.autodiscover()

urlpatterns = [
    path("", include("portal.urls")),
    path("accounts/", include("allauth.urls")),
    path("admin/login/", StaffSignIn.as_view()),
    path("admin/first-day/", include("gasworks.first_day.urls")),
    path("admin/load/", admin.site.admin_view(uploads.upload), name="upload"),
    path("admin/load/<uuid:token>/", admin.site.admin_view(uploads.preview), name="upload_preview"),
    path("admin/", include("gasworks.desk.home_urls")),
    ReportList.route("admin/reports/", "reports"),
    ReportPage.route("admin/reports/<slug:slug>/", "report"),
    Search.route("admin/find/", "search"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("gasworks.api")),
    path("crew/", include("orders.urls")),
    path("healthz", health),
    path("webhooks/stripe/", stripe_webhook),
]
handler403 = "gasworks.views.forbidden"
handler404 = "gasworks.views.not_found"
handler500 = "common.api.errors.server_error"
