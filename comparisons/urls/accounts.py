from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from comparisons.views import accounts, directory, home, manual, people, search, signing_in

account = [
    path("login/", signing_in.SignIn.as_view(), name="login"),
    path("login/code/", signing_in.second_factor, name="second_factor"),
    path("two-factor/", signing_in.choose_two_factor, name="two_factor"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("invitation/<str:token>/", accounts.invitation, name="invitation"),
    path("reset/", accounts.password_reset, name="password_reset"),
    path(
        "reset/<uidb64>/<token>/",
        accounts.PasswordResetConfirm.as_view(),
        name="password_reset_confirm",
    ),
    path("profile/", accounts.profile, name="profile"),
    path("password/", accounts.change_password, name="change_password"),
    path("calendar/", accounts.renew_calendar_link, name="renew_calendar_link"),
    path("notifications/", accounts.notifications, name="notifications"),
]

site = [
    path("", directory.site, name="site"),
    path("record/", directory.site_record, name="site_record"),
    path("administrators/invite/", people.invite, name="invite_administrator"),
    path("administrators/<int:user_id>/remove/", people.remove, name="remove_administrator"),
    path(
        "accounts/<int:user_id>/two-factor/",
        signing_in.switch_off_two_factor,
        name="switch_off_two_factor",
    ),
    path("accounts/<int:user_id>/on/", directory.switch_account, {"active": True}, "switch_on"),
    path("accounts/<int:user_id>/off/", directory.switch_account, {"active": False}, "switch_off"),
]

institute = [
    path("", directory.institute, name="institute"),
    path("edit/", directory.edit_institute, name="edit_institute"),
    path("delete/", directory.delete_institute, name="delete_institute"),
    path("people/invite/", people.invite, name="invite_colleague"),
    path("people/<int:user_id>/remove/", people.remove, name="remove_colleague"),
]

group = [
    path("", directory.group, name="group"),
    path("edit/", directory.edit_group, name="edit_group"),
    path("people/invite/", people.invite, name="invite_member"),
    path("people/<int:user_id>/remove/", people.remove, name="remove_member"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", home.health, name="health"),
    path("search/", search.search, name="search"),
    path("manual/<slug:page>/", manual.manual, name="manual"),
    path("setup/", accounts.setup, name="setup"),
    path("calendar/<str:token>.ics", home.calendar, name="calendar"),
    path("accounts/", include(account)),
    path("site/", include(site)),
    path("institutes/new/", directory.edit_institute, name="add_institute"),
    path("institutes/<int:institute_id>/", include(institute)),
    path("groups/new/", directory.edit_group, name="add_group"),
    path("groups/<int:group_id>/", include(group)),
    path(
        "invitations/<int:invitation_id>/cancel/",
        people.cancel_invitation,
        name="cancel_invitation",
    ),
]
