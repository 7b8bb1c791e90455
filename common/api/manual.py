"""The OpenAPI schema and its viewer. Both are public."""

from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerView

from common.api.throttles import PublicRequests


class SchemaFile(SpectacularAPIView):
    throttle_classes = (PublicRequests,)


class Viewer(SpectacularSwaggerView):
    throttle_classes = (PublicRequests,)
