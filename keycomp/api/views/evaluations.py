"""Exclusions, evaluations and the reference value."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from comparisons import access
from comparisons.access.evaluated import adoptions_in_force
from comparisons.actions import cmc_limits, evaluations
from comparisons.models import CmcLimit, Comparison, Evaluation, Exclusion, Job
from estimators import METHODS, Pattern
from keycomp.api.views.base import View, operation
from reports.actions.cancelling import cancel_jobs


class EvaluationSerializer(serializers.ModelSerializer):
    state = serializers.ChoiceField(Job.State.choices, source="job.state")
    progress = serializers.FloatField(source="job.progress")
    error = serializers.CharField(source="job.error", allow_blank=True)
    cancelled = serializers.BooleanField(source="job.cancelled")
    adopted = serializers.SerializerMethodField()

    class Meta:
        model = Evaluation
        fields = ["id", "measurand", "number", "method", "reason", "started_at"]
        fields += ["state", "progress", "error", "cancelled", "adopted"]

    def get_adopted(self, evaluation: Evaluation) -> bool:
        if "adopted" not in self.context:  # once for a whole list
            made = adoptions_in_force(self.context["request"].user, evaluation.measurand.comparison)
            self.context["adopted"] = set(made.values_list("evaluation", flat=True))  # type: ignore[index]
        return evaluation.pk in self.context["adopted"]


class OutcomeSerializer(EvaluationSerializer):
    outcome = serializers.DictField(
        allow_null=True, help_text="As `keycomp evaluate --json` prints it, once the state is done."
    )

    class Meta(EvaluationSerializer.Meta):
        fields = [*EvaluationSerializer.Meta.fields, "outcome"]


class NewEvaluationSerializer(serializers.Serializer):
    measurand = serializers.IntegerField()
    method = serializers.ChoiceField(
        list(METHODS),
        required=False,
        help_text="By default decision-tree for bottles, and otherwise the pattern's own method.",
    )
    options = serializers.DictField(child=serializers.JSONField(allow_null=True), default=dict)
    seed = serializers.IntegerField(min_value=0, max_value=2**31, required=False)
    reason = serializers.CharField(max_length=20_000, allow_blank=True, default="")

    def validate_options(self, options: dict[str, Any]) -> dict[str, Any]:
        if any(isinstance(each, str) and len(each) > 20_000 for each in options.values()):
            raise serializers.ValidationError("A text can have at most 20 000 characters.")
        return options


class ReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=20_000)


class ExclusionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Exclusion
        fields = ["measurand", "participant", "which", "reason"]

    def to_representation(self, instance: Exclusion) -> dict[str, Any]:
        shown = super().to_representation(instance)
        return {name: value for name, value in shown.items() if name != "which" or value}


class InclusionSerializer(ReasonSerializer):
    measurand = serializers.IntegerField()
    participant = serializers.IntegerField()
    which = serializers.CharField(
        max_length=60,
        allow_blank=True,
        default="",
        help_text="One of an institute's several results in a circulation, as “R1, visit 2”.",
    )
    included = serializers.BooleanField(default=False, help_text="True to include it again.")


class CmcLimitSerializer(serializers.ModelSerializer):
    class Meta:
        model = CmcLimit
        fields = ["measurand", "participant", "floor", "reason"]


class CmcDecisionSerializer(ReasonSerializer):
    measurand = serializers.IntegerField()
    floor = serializers.CharField(
        max_length=60,
        allow_blank=True,
        required=False,
        help_text="An expanded uncertainty in the measurand's unit. Empty to remove the floor.",
    )
    participant = serializers.IntegerField(required=False, help_text="Whose result has no claim.")
    allowed = serializers.BooleanField(default=False, help_text="True to let it claim again.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("floor" in attrs) == ("participant" in attrs):
            raise serializers.ValidationError("Give either a floor or a participant.")
        return attrs


class UnblindedView(View):
    def comparison(self) -> Comparison:
        return access.get_unblinded(self.user, self.kwargs["comparison_id"])

    def read_with_measurand(self, shape: type[serializers.Serializer]) -> dict[str, Any]:
        measurands, sent = self.comparison().measurands, self.read(shape)
        return sent | {"measurand": get_object_or_404(measurands, pk=sent["measurand"])}


class Exclusions(UnblindedView):
    @operation("list_exclusions", {200: ExclusionSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        excluded = access.exclusions(self.user, self.comparison())
        return self.page(ExclusionSerializer, excluded.order_by("pk"))

    @operation("exclude_result", {204: None}, InclusionSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Leave a result out of the reference value, or include it again."""
        sent = self.read_with_measurand(InclusionSerializer)
        participant = access.get_participant(self.user, comparison_id, sent["participant"])
        action = evaluations.include if sent["included"] else evaluations.exclude
        which, reason = sent["which"], sent["reason"]
        action(participant, sent["measurand"], which=which, reason=reason, by=self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class CmcLimits(UnblindedView):
    @operation("list_cmc_limits", {200: CmcLimitSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        """They override the `minimum_cmc_expanded` in an evaluation's outcome."""
        return self.page(CmcLimitSerializer, access.cmc_limits(self.user, self.comparison()))

    @operation("limit_cmcs", {204: None}, CmcDecisionSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Set a floor for a measurand's CMCs, or state that a result supports no claim."""
        sent = self.read_with_measurand(CmcDecisionSerializer)
        measurand, reason = sent["measurand"], sent["reason"]
        if "floor" in sent:
            cmc_limits.set_floor(measurand, sent["floor"], reason=reason, by=self.user)
        else:
            participant = access.get_participant(self.user, comparison_id, sent["participant"])
            action = cmc_limits.allow_claim if sent["allowed"] else cmc_limits.deny_claim
            action(participant, measurand, reason=reason, by=self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class Evaluations(UnblindedView):
    @operation("list_evaluations", {200: EvaluationSerializer(many=True)})
    def get(self, request: Request, comparison_id: int) -> Response:
        runs = access.evaluations(self.user, self.comparison())
        return self.page(EvaluationSerializer, runs.defer("job__input", "job__output"))

    @operation("start_evaluation", {202: OutcomeSerializer}, NewEvaluationSerializer)
    def post(self, request: Request, comparison_id: int) -> Response:
        """Queue a job. Ask for the evaluation again until its state is done or failed."""
        sent = self.read_with_measurand(NewEvaluationSerializer)
        pattern = sent["measurand"].comparison.pattern
        sent.setdefault("method", "decision-tree" if pattern == Pattern.ONE_VALUE else pattern)
        started = evaluations.start_evaluation(**sent, by=self.user)
        return self.one(OutcomeSerializer, started, status.HTTP_202_ACCEPTED)


class OneEvaluation(View):
    @operation("get_evaluation", {200: OutcomeSerializer})
    def get(self, request: Request, **where: int) -> Response:
        return self.one(OutcomeSerializer, access.get_evaluation(self.user, **where))


class Cancellation(View):
    @operation("cancel_evaluation", {200: OutcomeSerializer})
    def post(self, request: Request, **where: int) -> Response:
        """Stop it before it has ended. Its state is then failed, and `cancelled` is true."""
        evaluation = access.get_evaluation(self.user, **where)
        cancel_jobs(evaluation.measurand.comparison, [evaluation.job_id], by=self.user)
        evaluation.job.refresh_from_db()
        return self.one(OutcomeSerializer, evaluation)


class Adoption(View):
    @operation("adopt_evaluation", {200: OutcomeSerializer}, ReasonSerializer)
    def post(self, request: Request, **where: int) -> Response:
        """Make it the reference value of its measurand."""
        evaluation = access.get_evaluation(self.user, **where)
        evaluations.adopt(evaluation, **self.read(ReasonSerializer), by=self.user)
        return self.one(OutcomeSerializer, evaluation)
