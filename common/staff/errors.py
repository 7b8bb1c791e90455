"""Errors that leave a member of staff at the desk, with its menu and search box."""

from http import HTTPStatus

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from common.staff.sections import Notice


def is_at_desk(request: HttpRequest) -> bool:
    return request.path_info.startswith("/admin/") and admin.site.has_permission(request)


def forbidden(request: HttpRequest) -> HttpResponse:
    text = "Your roles do not open this page. If your work needs it, ask an administrator."
    return _error_page(request, HTTPStatus.FORBIDDEN, "Not open to you", text)


def not_found(request: HttpRequest) -> HttpResponse:
    text = "There is no such page or record. Check the address, or use the search box."
    return _error_page(request, HTTPStatus.NOT_FOUND, "Page not found", text)


def _error_page(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    page = {"title": title, "sections": [Notice(text, "warning")]}
    context = admin.site.each_context(request) | page
    return render(request, "common/record.html", context, status=status)
