"""Inviting, registering and following up participants."""

from dataclasses import fields
from typing import Any

from django import forms
from django.db.models import QuerySet

from comparisons.actions.registration import Shipping
from comparisons.common.wording import counted, listed
from comparisons.forms.attachments import AttachingForm, FilesField
from comparisons.forms.base import AddressesField, LongText, SectionedForm, TickedRows, YesNoField
from comparisons.models import Comparison, Deviation, Institute, Measurand, Participant, Study


class InviteInstitutesForm(forms.Form):
    institutes = TickedRows(
        Institute.objects.none(),
        label="Institutes that this site knows",
        required=False,
    )
    acronym = forms.CharField(label="A new institute: its acronym", max_length=40, required=False)
    name = forms.CharField(label="Its full name", max_length=200, required=False)
    country = forms.CharField(label="Its country or economy", max_length=80, required=False)
    email = AddressesField(
        label="The e-mail address of its contact",
        required=False,
        help_text="For the new institute, or for the one that you have ticked if it has nobody "
        "yet. This person gets an account, and can then invite their colleagues.",
    )
    agreed = forms.BooleanField(
        label="They have already agreed: enter them for every measurand",
        required=False,
        help_text="Otherwise each institute registers itself, and you accept it.",
    )

    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        gone = (Participant.State.DECLINED, Participant.State.WITHDRAWN)
        listed = comparison.participants.exclude(state__in=gone).values("institute")
        others = Institute.objects.exclude(pk__in=listed)
        self.fields["institutes"].queryset = others  # type: ignore[attr-defined]
        if not others.exists():
            del self.fields["institutes"]
        if comparison.is_trial:  # the contact would get an invitation at once
            del self.fields["email"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not data.get("acronym"):
            ticked = list(data.get("institutes", ()))
            if data.get("name") or data.get("country") or (data.get("email") and not ticked):
                self.add_error("acronym", "Give the new institute's acronym.")
            elif data.get("email") and (len(ticked) > 1 or ticked[0].users.exists()):
                self.add_error(
                    "email", "To give a contact, tick just one institute that has nobody yet."
                )
            elif not data.get("institutes") and not self.errors:
                raise forms.ValidationError("Choose an institute, or add a new one.")
        return data


class RegistrationForm(SectionedForm):
    SECTIONS = {
        "Your part": ["measurands", "status"],
        "Samples": ["contact bottles_wanted", "address customs"],
    }

    measurands = forms.MultipleChoiceField(
        label="What you will measure",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one measurand."},
    )
    status = forms.ChoiceField(choices=Participant.Status)
    contact = forms.CharField(
        label="Contact person", max_length=300, required=False, help_text="Name and telephone."
    )
    address = LongText(label="Shipping address", required=False, rows=4)
    bottles_wanted = forms.IntegerField(label="Number of bottles", min_value=0, max_value=50)
    customs = LongText(label="What customs will need", required=False, rows=4)

    def __init__(
        self, *args: Any, comparison: Comparison, participant: Participant | None, **kwargs: Any
    ) -> None:
        studies = {Study.KEY: comparison.code, Study.PILOT: comparison.pilot_code}
        offers = {
            Study.KEY: list(comparison.measurands.all()),
            Study.PILOT: comparison.pilot_measurands,
        }
        self.offered = {
            f"{measurand.pk}-{study}": (measurand, study.value)
            for study, measurands in offers.items()
            for measurand in measurands
        }
        registered = participant.registrations.all() if participant else []
        initial: dict[str, Any] = {
            field.name: getattr(participant or Shipping(), field.name) for field in fields(Shipping)
        }
        initial["measurands"] = [f"{each.measurand_id}-{each.study}" for each in registered]
        super().__init__(*args, **kwargs)
        self.initial = initial
        if not comparison.has_bottles:
            del self.fields["bottles_wanted"]
            first, second = self.SECTIONS.values()
            self.SECTIONS = {"Your part": first, "Transport": second}  # type: ignore[misc]
            self.fields["address"].help_text = (
                "The institute before you in the schedule is shown it, with your contact person "
                "and customs notes."
                if comparison.is_circulation
                else "For the return of your standard. The protocol says where to send it."
            )
        self.fields["measurands"].choices = [  # type: ignore[attr-defined]
            (key, f"{measurand} in {studies[Study(study)]}" if comparison.pilot_code else measurand)
            for key, (measurand, study) in self.offered.items()
        ]

    @property
    def choices(self) -> list[tuple[Measurand, str]]:
        return [self.offered[key] for key in self.cleaned_data["measurands"]]

    @property
    def shipping(self) -> Shipping:
        data: dict[str, Any] = {"bottles_wanted": 0} | self.cleaned_data
        return Shipping(**{field.name: data[field.name] for field in fields(Shipping)})


class AcceptanceForm(forms.Form):
    accept = YesNoField("Accept", "Decline", label="Your answer", initial="yes")
    reason = LongText(required=False, help_text="Needed if you decline. It goes on the record.")


class RegistrationsField(TickedRows):
    def label_from_instance(self, obj: Any) -> str:
        who = f"{obj} ({obj.get_status_display().lower()})" if obj.status else str(obj)
        wanted = f"; {counted(obj.bottles_wanted, 'bottle')}" * obj.comparison.has_bottles
        return f"{who}: {listed(obj.registrations.all())}{wanted}"


class AcceptAllForm(forms.Form):
    """It names them, so that one which arrives after the page was opened is not accepted unseen."""

    def __init__(self, *args: Any, waiting: QuerySet[Participant], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["registrations"] = RegistrationsField(
            waiting.prefetch_related("registrations__measurand"),
            initial=waiting,
            help_text="If you untick one, you can answer it later.",
            error_messages={
                "required": "Choose at least one registration.",
                "invalid_choice": "One of these has been answered meanwhile. Please look again.",
            },
        )


class MessageForm(AttachingForm):
    text = LongText(label="Message", rows=6)
    attachments = FilesField(
        help_text="Whoever can read the message can open them. KeyComp does not look inside them, "
        "so make sure that they show no result that is still secret."
    )


class CheckForm(forms.Form):
    def __init__(self, *args: Any, comparison: Comparison, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["measurand"] = forms.ModelChoiceField(
            comparison.measurands.all(), required=False, empty_label="All of its results"
        )


class DeviationForm(forms.Form):
    kind = forms.ChoiceField(choices=Deviation.Kind, initial=Deviation.Kind.OTHER)
    description = LongText(help_text="The institute can read this, and it goes into the report.")
    in_pilot = forms.BooleanField(
        label="It concerns the pilot study only, and goes no further than Draft A", required=False
    )

    def __init__(self, *args: Any, comparison: Comparison) -> None:
        super().__init__(*args)
        if not comparison.has_bottles:
            of_bottles = (Deviation.Kind.BOTTLE, Deviation.Kind.SMALL_SAMPLE)
            kinds = [kind for kind in Deviation.Kind.choices if kind[0] not in of_bottles]
            self.fields["kind"].choices = kinds  # type: ignore[attr-defined]
        if not comparison.pilot_code:
            del self.fields["in_pilot"]

    def clean(self) -> None:
        in_pilot = self.cleaned_data.pop("in_pilot", False)
        self.cleaned_data["study"] = Study.PILOT if in_pilot else Study.KEY


class AcceptDeviationsForm(forms.Form):
    deviations = TickedRows(
        Deviation.objects.none(), error_messages={"required": "Tick at least one deviation."}
    )
    annotation = LongText(required=False)

    def __init__(self, *args: Any, among: QuerySet[Deviation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["deviations"].queryset = among  # type: ignore[attr-defined]


class AnnotationForm(forms.Form):
    annotation = LongText(
        required=False, help_text="The institute can read this, and it goes into the report."
    )
    accept = forms.BooleanField(label="Accept this deviation", required=False, initial=True)
