"""Sending and reading results."""

from collections.abc import Sequence
from typing import Any, NoReturn
from uuid import UUID

from django.db import transaction
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access, intake
from comparisons.actions import Refused, attachments, submissions
from comparisons.actions.base import begin, refuse_if
from comparisons.actions.contents import why_not_accept
from comparisons.common.digests import digest
from comparisons.intake.content import Content
from comparisons.models import Attachment, Participant, Submission
from comparisons.status.asked import asked_of
from comparisons.views.base import download
from keycomp.api.content import ContentSerializer, check_size, read_content
from keycomp.api.views.base import Pages, View, operation

RETRY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    description="Any text of your choice. A request that repeats it gets the first one's receipt.",
)


class AttachmentSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = Attachment
        fields = ["id", "name", "size", "sha256", "original"]


class SubmissionSerializer(serializers.ModelSerializer):
    institute = serializers.CharField(source="participant")
    content = serializers.SerializerMethodField()
    attachments = AttachmentSerializer(many=True)

    class Meta:
        model = Submission
        fields = ["participant", "institute", "version", "sent_at", "digest", "standing", "late"]
        fields += ["correction", "by_coordinator", "reason", "content", "attachments"]

    @extend_schema_field(ContentSerializer)
    def get_content(self, submission: Submission) -> dict[str, Any]:
        return submission.stored_content


class ReceiptSerializer(SubmissionSerializer):
    warnings = serializers.SerializerMethodField()

    class Meta(SubmissionSerializer.Meta):
        fields = [*SubmissionSerializer.Meta.fields, "warnings"]

    def get_warnings(self, submission: Submission) -> list[str]:
        return intake.warnings_for(submission.content, asked_of(submission.participant))


class SendingSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=20_000, allow_blank=True, default="", help_text="Needed for a correction."
    )
    lock = serializers.BooleanField(default=False, help_text="Make this version final.")


class NewSubmissionSerializer(ContentSerializer, SendingSerializer):
    pass


@extend_schema_field({"type": "string"})
class JsonText(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            return super().to_internal_value(data)
        except RecursionError:
            self.fail("invalid")

    def fail(self, key: str, **details: Any) -> NoReturn:
        raise serializers.ValidationError("This is not JSON.", "meaning")


class UploadSerializer(SendingSerializer):
    file = serializers.FileField(help_text="The reporting workbook, or a table of your results.")
    answers = JsonText(
        binary=True, default=dict, help_text="A JSON object: a choice for each fault's `key`."
    )

    def validate_answers(self, answers: Any) -> dict[str, str]:
        if isinstance(answers, dict) and all(isinstance(v, str | int) for v in answers.values()):
            return {key: str(choice) for key, choice in answers.items()}
        raise serializers.ValidationError('Give an object such as {"key": "choice"}.', "meaning")


class FewPerPage(Pages):
    page_size = 20  # one submission can hold dozens of results with their budgets


class Submissions(View):
    pagination_class = FewPerPage

    @operation("list_submissions", {200: SubmissionSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """Every version that you may read. The latest accepted one of each institute counts."""
        readable = access.submissions(self.user, self.comparison())
        return self.page(SubmissionSerializer, readable.prefetch_related("attachments"))


class SendingView(View):
    def sender(self) -> Participant:
        participant = self.participant()
        access.require_own_or_coordinator(self.user, participant)
        return participant

    def send(
        self,
        participant: Participant,
        content: Content,
        sent: dict[str, Any],
        uploads: Sequence[attachments.Upload] = (),
    ) -> Response:
        refuse_if(why_not_accept(content))
        submission, is_new = self._store(participant, content, sent, uploads)
        return (self.created if is_new else self.one)(ReceiptSerializer, submission)

    @transaction.atomic
    def _store(
        self,
        participant: Participant,
        content: Content,
        sent: dict[str, Any],
        uploads: Sequence[attachments.Upload],
    ) -> tuple[Submission, bool]:
        begin(participant.comparison, participant)
        named = self.request.headers.get("Idempotency-Key")
        key = digest([self.user.pk, named]) if named else ""
        if earlier := self._repeated(participant, content, key):
            unlocked = not (participant.locked_at or participant.comparison.closed_at)
            if sent["lock"] and unlocked and earlier.standing == Submission.Standing.ACCEPTED:
                submissions.lock_results(participant, by=self.user)
            return earlier, False
        submission = submissions.send(
            participant,
            content,
            attachments=[attachments.attach(upload) for upload in uploads],
            reason=sent["reason"],
            lock=sent["lock"],
            request_key=key,
            by=self.user,
        )
        return submission, True

    def _repeated(self, participant: Participant, content: Content, key: str) -> Submission | None:
        """With a key, the version sent under it. With none, the latest if it says the same."""
        if key:
            earlier = submissions.already_sent(participant, key, self.user)
            if earlier and earlier.content != content:
                raise Refused("This Idempotency-Key was used for other results.")
            return earlier
        latest = access.latest_submission(self.user, participant)
        stands = latest and latest.standing != Submission.Standing.DECLINED
        return latest if latest and stands and latest.content == content else None


RECEIPTS = {200: ReceiptSerializer, 201: ReceiptSerializer}


class Send(SendingView):
    @operation("send_results", RECEIPTS, NewSubmissionSerializer, parameters=[RETRY_KEY])
    def post(self, request: Request, **where: int) -> Response:
        """Send a new version (201). A repeated request gets the earlier receipt (200)."""
        participant = self.sender()
        check_size(request.data)
        sent = self.read(NewSubmissionSerializer)
        return self.send(participant, read_content(sent, asked_of(participant)), sent)


class Upload(SendingView):
    parser_classes = [parsers.MultiPartParser]

    @operation("upload_results", RECEIPTS, UploadSerializer, parameters=[RETRY_KEY])
    def post(self, request: Request, **where: int) -> Response:
        """Send a new version as a file, which is kept with it. The receipt shows what was read."""
        participant, sent = self.sender(), self.read(UploadSerializer)
        upload = attachments.Upload(
            sent["file"].name, sent["file"].read(attachments.LARGEST_FILE + 1), True
        )
        read = intake.read_submission(upload.data, asked_of(participant), sent["answers"])
        return self.send(participant, read.content, sent, [upload])


class OneSubmission(View):
    @operation("get_submission", {200: ReceiptSerializer})
    def get(self, request: Request, **where: int) -> Response:
        return self.one(ReceiptSerializer, access.get_submission(self.user, **where))


class OneAttachment(View):
    @operation("download_attachment", {(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(
        self, request: Request, comparison_id: int, participant_id: int, attachment_id: UUID
    ) -> FileResponse:
        attached = access.get_attachment(self.user, comparison_id, participant_id, attachment_id)
        return download(attached.file.read(), attached.name)
