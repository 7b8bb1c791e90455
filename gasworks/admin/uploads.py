"""Loading a file from the browser: upload, see what it would do, then confirm."""

import uuid
from pathlib import Path
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from common.loading import LoadOptions, load_table
from common.refusals import Refusal
from common.staff import fields
from common.staff.downloads import sheet_grid
from common.staff.sections import Details, Grid, Notice, Section
from common.tables.limits import MAX_FILE_BYTES
from gasworks.catalogue import GIVEN, LOADERS, purpose_of
from gasworks.first_day.banner import first_day_banner
from gasworks.first_day.blanks import explain_columns
from gasworks.first_day.progress import adopted_utilities
from gasworks.waiting_uploads import waiting_path

_MOST_BAD_ROWS = 200


def kinds_allowed(request: HttpRequest) -> list[str]:
    return [kind for kind, loader in LOADERS.items() if request.user.has_perm(loader.permission)]


class _UploadForm(forms.Form):
    """Each option shows its name on the command line, since messages call it by that."""

    file = forms.FileField(help_text="CSV, TSV or a workbook.")
    date_order = forms.ChoiceField(
        label="Order of dates",
        choices=[("", "The utility's setting"), ("mdy", "Month first"), ("dmy", "Day first")],
        required=False,
        help_text="--date-order",
    )
    decimal_mark = forms.ChoiceField(
        choices=[("", "As the file shows"), (".", "Point"), (",", "Comma")],
        required=False,
        help_text="--decimal-mark",
    )
    encoding = fields.text(
        "Encoding", 32, required=False, help_text="--encoding, if not UTF-8, UTF-16 or cp1252"
    )
    sheet = fields.text("Workbook's sheet", required=False, help_text="--sheet")
    reason = fields.text("Reason", 1000, required=False, help_text="--reason, for the log")

    def __init__(self, kinds: list[str], *sent: Any) -> None:
        super().__init__(*sent)
        self.fields["kind"] = forms.ChoiceField(
            label="What the file holds",
            choices=[("", "Choose one"), *((kind, kind.capitalize()) for kind in kinds)],
        )
        for name in GIVEN:
            if purpose := purpose_of(name, kinds):
                self.fields[name] = fields.text(
                    name.capitalize(), 64, required=False, help_text=f"--{name}, {purpose}"
                )
        self.order_fields(["kind"])

    def essentials(self) -> dict[str, Any]:
        return {"visible_fields": [each for each in self if each.field.required]}

    def options(self) -> dict[str, Any]:
        optional = [each for each in self if not each.field.required]
        return {"visible_fields": optional, "has_errors": any(each.errors for each in optional)}

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > MAX_FILE_BYTES:
            raise forms.ValidationError(f"The limit is {MAX_FILE_BYTES:,} bytes. Split the file.")
        return file


def upload(request: HttpRequest) -> HttpResponse:
    if not (kinds := kinds_allowed(request)):
        raise PermissionDenied
    form = _UploadForm(kinds, *((request.POST, request.FILES) if request.method == "POST" else ()))
    if not form.is_valid():
        form.initial = {"kind": request.GET.get("kind")}
        return _page(request, "gasworks/upload.html", form=form, **_guidance(request, kinds))
    choices, token = dict(form.cleaned_data), uuid.uuid4()
    file = choices.pop("file")
    with waiting_path(token).open("wb") as copy:
        copy.writelines(file.chunks())
    request.session[str(token)] = {**choices, "name": file.name}
    return redirect("upload_preview", token=token)


def preview(request: HttpRequest, token: uuid.UUID) -> HttpResponse:
    choices, path = request.session.get(str(token)), waiting_path(token)
    if choices is None or not path.exists():
        messages.warning(request, "That upload has been loaded already, or has expired.")
        return redirect("upload")
    if choices["kind"] not in kinds_allowed(request):
        raise PermissionDenied
    options = LoadOptions(
        actor=request.user.get_username(),
        reason=choices["reason"],
        file_name=choices["name"],
        dry_run=request.method != "POST",
        skip_bad="skip_bad" in request.POST,
        given={name: choices[name] for name in GIVEN if choices.get(name)},
        date_order=choices["date_order"] or None,
        decimal_mark=choices["decimal_mark"] or None,
        encoding=choices["encoding"] or None,
        sheet=choices["sheet"] or None,
        is_permitted=request.user.has_perm,
    )
    try:
        result = _load_table(choices["kind"], path, options)
    except Refusal as refusal:
        reasons = [each.replace(str(path), choices["name"]) for each in refusal.reasons]
        result = {"sections": [Notice("The file cannot be loaded.", "bad", reasons)]}
    if done := result.get("done"):
        path.unlink(missing_ok=True)
        del request.session[str(token)]
        messages.success(request, f"{choices['name']}: {done}")
        return redirect("upload")
    return _page(request, "gasworks/upload_preview.html", name=choices["name"], **result)


def _load_table(kind: str, path: Path, options: LoadOptions) -> dict[str, Any]:
    bad: list[tuple[int, str]] = []

    def note(row: int, reason: str) -> None:
        if len(bad) < _MOST_BAD_ROWS:
            bad.append((row, reason))

    report = load_table(LOADERS[kind](options), path, on_bad_row=note)
    which = "Bad" if report.bad == len(bad) else f"The first {len(bad)} bad"
    sections: list[Section] = [
        Notice(report.summary, "bad" if report.bad else "good"),
        *(Notice(note, "warning") for note in report.notes),
        Grid(f"{which} rows", ("Row", "Why"), bad),
        Grid("How the first rows were understood", ("Row", "Read as"), report.examples),
        Details("Columns, and the headers that they came from", dict(report.columns)),
    ]
    done = report.summary if report.saved else ""
    return {"sections": sections, "done": done, "to_add": report.added, "bad": report.bad}


def _guidance(request: HttpRequest, kinds: list[str]) -> dict[str, Any]:
    utilities = list(adopted_utilities())
    sheets = {kind: explain_columns(kind, utilities) for kind in kinds}
    columns = {kind: sheet_grid(sheet) for kind, sheet in sheets.items()}
    return {"columns": columns, "banner": first_day_banner(request)}


def _page(request: HttpRequest, template: str, **context: Any) -> HttpResponse:
    site = admin.site.each_context(request)
    return TemplateResponse(request, template, {**site, "title": "Load a file", **context})
