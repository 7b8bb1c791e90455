"""Who is calling, and whether they may."""

from typing import Any

from knox import auth
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from common.demo_logins import is_outside_its_demo


class TokenAuthentication(auth.TokenAuthentication):  # type: ignore[misc]
    def authenticate_credentials(self, token: bytes) -> Any:
        # Knox would fail on bytes that are not text.
        if not token.isalnum():
            raise AuthenticationFailed("Invalid token.")
        user, found = super().authenticate_credentials(token)
        if is_outside_its_demo(user):
            raise AuthenticationFailed("A demo's token works only in that demo.")
        return user, found


class ScopeAndRole(BasePermission):
    """The token must have the endpoint's scope, and its user the endpoint's permission."""

    def has_permission(self, request: Request, view: Any) -> bool:
        token: Any = request.auth
        if token is None:
            return False
        if request.method not in view.allowed_methods:
            return True  # It goes on to a 405.
        is_write = request.method not in SAFE_METHODS
        if (scope := view.scope_needed(is_write=is_write)) not in token.scopes:
            raise PermissionDenied(f"This token lacks the scope {scope}.")
        view.check_role(is_write=is_write)
        return True
