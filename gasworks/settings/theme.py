"""The look of the staff screens."""

_BLUES = {
    "50": "#eff6ff",
    "100": "#dbeafe",
    "200": "#bfdbfe",
    "300": "#93c5fd",
    "400": "#60a5fa",
    "500": "#3b82f6",
    "600": "#1d5fd1",
    "700": "#1a4fae",
    "800": "#1b428c",
    "900": "#1b3a73",
    "950": "#142549",
}
_STYLES = (
    "common/staff",
    "common/reports",
    "gasworks/first-day",
    "gasworks/home",
    "gasworks/menu",
    "gasworks/search",
    "tariffs/rates",
)

UNFOLD = {
    "SITE_TITLE": "Gasworks",
    "SITE_HEADER": "Gasworks",
    "SITE_SYMBOL": "local_fire_department",
    "SITE_FAVICONS": [{"rel": "icon", "href": "/static/portal/flame.svg"}],
    "SITE_URL": None,
    "SHOW_HISTORY": False,
    "COLORS": {"primary": _BLUES},
    "STYLES": [f"/static/{name}.css" for name in _STYLES],
    "ACCOUNT": {
        "navigation": [
            {"title": "Change password", "link": "/admin/password_change/"},
            {"title": "Second factor", "link": "/accounts/2fa/"},
        ]
    },
    "SIDEBAR": {"navigation": "gasworks.admin.menu.navigation"},
}
