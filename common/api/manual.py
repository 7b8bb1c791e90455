"""The OpenAPI schema and its viewer. Both are public."""

from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from common.api.throttles import PublicRequests


class SchemaFile(SpectacularAPIView):
    throttle_classes = (PublicRequests,)


class Viewer(SpectacularSwaggerSplitView):
    template_name = "common/api_viewer.html"
    throttle_classes = (PublicRequests,)
