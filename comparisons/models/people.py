"""Institutes, working groups and the people in them."""

import secrets
import unicodedata
from typing import TYPE_CHECKING, Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower

from comparisons import clock

if TYPE_CHECKING:
    from comparisons.models.comparison import Comparison


def normal_address(typed: str) -> str:
    """One spelling for each account: lower case, with no spaces or invisible characters."""
    visible = "".join(c for c in typed if unicodedata.category(c) != "Cf")
    return unicodedata.normalize("NFKC", visible).strip().lower()


def new_token() -> str:
    return secrets.token_urlsafe(24)


class Institute(models.Model):
    acronym = models.CharField(max_length=40)
    name = models.CharField(max_length=200, blank=True)
    country = models.CharField(max_length=80, blank=True)

    class Meta:
        ordering = [Lower("acronym")]
        constraints = [models.UniqueConstraint(Lower("acronym"), name="one_institute_an_acronym")]

    def __str__(self) -> str:
        return self.acronym


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=normal_address(username or ""))

    def create_user(self, email: str, password: str | None = None, **details: Any) -> "User":
        user = self.model(email=normal_address(email), **details)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None) -> "User":
        """For `manage createsuperuser`: an administrator, who sees no result."""
        return self.create_user(email, password, is_administrator=True)


class User(AbstractBaseUser):
    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=120, blank=True)
    institute = models.ForeignKey(
        Institute, models.PROTECT, null=True, blank=True, related_name="users"
    )
    time_zone = models.CharField(max_length=64, default="UTC")
    is_administrator = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    calendar_token = models.CharField(max_length=64, unique=True, default=new_token)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]

    def __str__(self) -> str:
        return self.name or self.email


class WorkingGroup(models.Model):
    acronym = models.CharField(max_length=40)
    name = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = [Lower("acronym")]
        constraints = [models.UniqueConstraint(Lower("acronym"), name="one_group_an_acronym")]

    def __str__(self) -> str:
        return self.acronym


class Membership(models.Model):
    group = models.ForeignKey(WorkingGroup, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    is_chair = models.BooleanField(default=False)

    class Meta:
        ordering = ["-is_chair", "user__email"]
        constraints = [models.UniqueConstraint(fields=["group", "user"], name="one_seat_a_person")]

    def __str__(self) -> str:
        return f"{'Chair' if self.is_chair else 'Member'} of {self.group}"


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator"
    CHAIR = "chair"
    MEMBER = "member"
    COORDINATOR = "coordinator"
    PARTICIPANT = "participant"


class Invitation(models.Model):
    """The offer of one role. Only the digest of its link is kept."""

    email = models.EmailField()
    role = models.CharField(max_length=16, choices=Role)
    institute = models.ForeignKey(Institute, models.CASCADE, null=True, related_name="invitations")
    group = models.ForeignKey(WorkingGroup, models.CASCADE, null=True, related_name="invitations")
    comparison = models.ForeignKey(
        "Comparison", models.CASCADE, null=True, related_name="invitations"
    )
    token_digest = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=clock.now)
    expires_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)  # accepted or cancelled
    name = models.CharField(max_length=120, blank=True)  # suggested for their account
    # It has no link of its own, and is accepted with this other one.
    goes_with = models.ForeignKey("self", models.CASCADE, null=True, related_name="further_roles")

    def __str__(self) -> str:
        return f"{self.email} as {self.role}"

    @property
    def scope(self) -> "Institute | WorkingGroup | Comparison | None":
        return self.institute or self.group or self.comparison
