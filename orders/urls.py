from django.urls import path

from orders.views import findings, orders, routes, sessions

app_name = "crew"
urlpatterns = [
    path("", orders.today, name="today"),
    path("sign-in/", sessions.sign_in, name="sign_in"),
    path("sign-out/", sessions.sign_out, name="sign_out"),
    path("orders/<int:order_id>/", orders.order_page, name="order"),
    path("orders/<int:order_id>/do/<slug:slug>/", orders.take_step, name="step"),
    path("orders/<int:order_id>/photos/<int:photo_id>/", orders.photo, name="photo"),
    path("routes/<int:route_id>/", routes.route_page, name="route"),
    path("report/", findings.finding, name="finding"),
]
