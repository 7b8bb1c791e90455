"""What some pages need beyond the content security policy in the settings."""

from csp.constants import SELF, UNSAFE_EVAL, UNSAFE_INLINE
from csp.middleware import CSPMiddleware, PolicyParts
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

_Sources = dict[str, list[str]]

# Alpine evaluates its attributes, and unfold and htmx each write a style element.
_STAFF_SCREENS = {"script-src": [UNSAFE_EVAL], "style-src-elem": [SELF, UNSAFE_INLINE]}
# A browser shows a PDF in a page of its own making, which inherits the policy.
_PDF_VIEWER = {"object-src": [SELF], "style-src": [UNSAFE_INLINE]}
_CARD_PAGES = {"portal:pay_by_card", "portal:card_payment"}
_STRIPE_SCRIPTS = ["https://js.stripe.com", "https://*.js.stripe.com"]


class ContentPolicy(CSPMiddleware):
    def get_policy_parts(
        self, request: HttpRequest, response: HttpResponseBase, report_only: bool = False
    ) -> PolicyParts:
        return PolicyParts(update=_needs_of(request, response))


def _needs_of(request: HttpRequest, response: HttpResponseBase) -> _Sources:
    if response.get("Content-Type") == "application/pdf":
        return _PDF_VIEWER
    if request.path_info.startswith("/admin/"):
        return _STAFF_SCREENS
    if request.resolver_match and request.resolver_match.view_name in _CARD_PAGES:
        return _needs_of_stripe()
    return {}


def _needs_of_stripe() -> _Sources:
    """Those of Stripe.js and 3-D Secure, or of the stand-in that the settings name."""
    return {
        "script-src": [*_STRIPE_SCRIPTS, settings.STRIPE_SCRIPT_URL],
        "frame-src": [*_STRIPE_SCRIPTS, "https://hooks.stripe.com"],
        "connect-src": [settings.STRIPE_API_URL],
    }
