from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from gasworks.admin import uploads
from gasworks.views import health

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("admin/load/", admin.site.admin_view(uploads.upload), name="upload"),
    path("admin/load/<uuid:token>/", admin.site.admin_view(uploads.preview), name="upload_preview"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("gasworks.api")),
    path("crew/", include("orders.urls")),
    path("healthz", health),
]
handler500 = "common.api.errors.server_error"
