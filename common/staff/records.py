"""An admin for records that no raw form may touch: a list, a page, and jobs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from django.contrib import messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db.models import prefetch_related_objects
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path

from common.staff.changes import changes_to
from common.staff.jobs import Job
from common.staff.lookups import GuardedAdmin
from common.staff.paging import KeysFirstPaginator
from common.staff.queues import QueueFilter
from common.staff.sections import Section, list_url, page_url, record_url

Links = dict[str, str]


class RecordAdmin(GuardedAdmin):
    jobs: ClassVar[Sequence[type[Job]]] = ()
    list_jobs: ClassVar[Sequence[type[Job]]] = ()
    list_prefetch_related: ClassVar[Sequence[str]] = ()
    """For the list alone: a job's record must not carry rows that its operation will change."""

    list_before_template = "common/list_top.html"
    list_per_page = 50
    paginator = KeysFirstPaginator
    show_full_result_count = False

    def sections(self, request: HttpRequest, record: Any) -> Iterable[Section]:
        return ()

    def links(self, request: HttpRequest, record: Any) -> Links:
        """Buttons that only lead somewhere, such as to a PDF."""
        return {}

    def list_links(self, request: HttpRequest) -> Links:
        return {}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_list_filter(self, request: HttpRequest) -> Sequence[Any]:
        return (QueueFilter, *super().get_list_filter(request))

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("do/<slug:slug>/", self.job_view, "list_job"),
            self.route("<int:object_id>/do/<slug:slug>/", self.job_view, "job"),
            *super().get_urls(),
        ]

    def route(self, pattern: str, view: Callable[..., Any], name: str) -> URLPattern:
        full_name = f"{self.opts.app_label}_{self.opts.model_name}_{name}"
        guarded: Callable[..., HttpResponse] = self.admin_site.admin_view(view)
        return path(pattern, guarded, name=full_name)

    def require_viewer(self, request: HttpRequest) -> None:
        if not self.has_view_permission(request):
            raise PermissionDenied

    def visible_record(self, request: HttpRequest, object_id: str | int) -> Any:
        self.require_viewer(request)
        if (record := self.get_object(request, unquote(str(object_id)))) is None:
            raise Http404
        return record

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        changelist = super().get_changelist_instance(request)
        self.prepare_rows(list(changelist.result_list))
        return changelist

    def prepare_rows(self, records: list[Any]) -> None:
        """Fetches, for a whole page at once, what the list's columns need."""
        prefetch_related_objects(records, *self.list_prefetch_related)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        buttons = job_buttons(request, self.list_jobs, None, list_url(self.model))
        buttons["buttons"] = {**self.list_links(request), **buttons["buttons"]}
        return super().changelist_view(request, {**(extra_context or {}), **buttons})

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        record = self.visible_record(request, object_id)
        buttons = job_buttons(request, self.jobs, record, record_url(record))
        buttons["buttons"] = {**self.links(request, record), **buttons["buttons"]}
        sections = [*self.sections(request, record), changes_to(record, request)]
        return self.render(request, "common/record.html", record, sections=sections, **buttons)

    def job_view(self, request: HttpRequest, slug: str, object_id: int | None = None) -> Any:
        jobs = self.list_jobs if object_id is None else self.jobs
        job_class = next((job for job in jobs if job.slug() == slug), None)
        if job_class is None:
            raise Http404
        if not request.user.has_perm(job_class.permission):
            raise PermissionDenied
        record = None if object_id is None else self.visible_record(request, object_id)
        back = list_url(self.model) if record is None else page_url(record)
        if not job_class.applies_to(record):
            refused = f"“{job_class.title}” does not apply here, or no longer does."
            messages.warning(request, " ".join([refused, *job_class.obstacles(record)]))
            return redirect(back)
        job = job_class(request, record)
        job.ask_why()
        if done := job.submit():
            messages.add_message(request, done.level, done.message)
            return redirect(done.next_url or back)
        sections = list(job.sections())
        return self.render(
            request, "common/job.html", record, job=job, sections=sections, back=back
        )

    def render(
        self, request: HttpRequest, template: str, record: Any, **context: Any
    ) -> HttpResponse:
        request.current_app = self.admin_site.name
        title = str(record or self.opts.verbose_name_plural)
        page = {"opts": self.opts, "original": record, "title": title}
        return TemplateResponse(
            request, template, {**self.admin_site.each_context(request), **page, **context}
        )


def job_buttons(
    request: HttpRequest, jobs: Sequence[type[Job]], record: Any, base_url: str
) -> dict[str, Any]:
    groups: dict[str, Links] = defaultdict(dict)
    for job in jobs:
        if job.is_open_to(request, record):
            groups[job.group][job.title] = f"{base_url}do/{job.slug()}/"
    return {"buttons": groups.pop("", {}), "menus": dict(groups)}
