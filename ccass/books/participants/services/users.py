import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django_otp.plugins.otp_totp.models import TOTPDevice

from ccass.books.market.services.lock import market_lock
from ccass.books.participants.layouts import new_user
from ccass.books.participants.models import User
from ccass.books.participants.rights import rights_open_to
from ccass.books.participants.selectors import firm_users, open_ssas, participants_by_id
from ccass.books.participants.services.ending_access import requests_lapse, sessions_end, tokens_end
from ccass.books.participants.services.firms import find_participant
from ccass.core.actors import Actor, Right
from ccass.core.language import _
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code
from ccass.foundation.journal.upsert import Saved

_SETTABLE = ("rights", "limit", "suspended", "must_change_password", "ssa")
_ACTS = ("unlock", "reset_otp", "revoke_tokens")


def users_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change users, all or none. A field that a record leaves out keeps its value."""
    with market_lock(actor, Right.OPERATE) as now:
        names = {record.get("username") for record in records} - {None}
        users = {user.username: user for user in User.objects.filter(username__among=names)}
        existing = {name: details_of(user) for name, user in users.items()}
        records = [r.over(new_user() | existing.get(r.get("username"), {})) for r in records]
        firms = participants_by_id(record.get("participant") for record in records)
        ssas = open_ssas(record.get("participant") for record in records if record.get("ssa"))
        refuse_repeats(records, "username")
        for record in records:
            find_participant(record, "participant", firms)
            check_password(record, is_new=record.get("username") not in users)
            if not record.faults:
                _check_role(actor, record, users.get(record["username"]))
                check_ssa(record, record["participant"], users.get(record["username"]), ssas)
        require_sound(records)

        # A made-up market prints the one password of its users, so a salt for each hides nothing.
        is_made_up = settings.DEMO or settings.SANDBOX or settings.EXERCISE
        edits, hashed = UserEdits(), cache(make_password) if is_made_up else make_password
        for record in records:
            user = users.get(record["username"]) or User(username=record["username"])
            user.participant = firms.get(record["participant"])
            if user.participant:
                keep_open_rights(record, user.participant.pk, record["ssa"])
            else:
                record.values |= {"rights": [Right.OPERATE], "limit": None}
            password_hash = hashed(record["password"]) if record["password"] else ""
            edits.apply(user, record.values, password_hash)
        return edits.write(actor, now)


def recipients_suspend(actor: Actor, now: dt.datetime, ssa: int) -> list[str]:
    """Suspend those who log in as the statement recipients of the firm's SSA. Return their IDs."""
    edits = UserEdits()
    users = list(firm_users(actor).filter(ssa=ssa, suspended=False).order_by("username"))
    for user in users:
        edits.apply(user, {"suspended": True}, "")
    edits.write(actor, now)
    return [user.username for user in users]


class UserEdits:
    """Sets checked values on any number of users, then writes them all at once."""

    def __init__(self) -> None:
        self._users: dict[str, User] = {}
        self._before: dict[str, dict[str, Any] | None] = {}
        #: By user ID: whether it was unlocked, or had its password, device or tokens reset.
        self._acts: dict[str, dict[str, object]] = {}
        self._logged_out: set[str] = set()
        #: The users who lacked the right to administer before an edit or after it. Their pending
        #: requests lapse.
        self._not_administering: set[str] = set()

    def apply(self, user: User, values: Mapping[str, Any], password_hash: str) -> None:
        self._users[user.username] = user
        self._before.setdefault(user.username, details_of(user) if user.pk else None)
        done = {name: text for name, text in acts_of(values, password_hash).items() if text}
        self._acts.setdefault(user.username, {}).update(done)
        was_suspended, administered = user.suspended, user.administers
        for name in _SETTABLE:
            setattr(user, name, values.get(name, getattr(user, name)))
        user.password = password_hash or user.password
        # Reinstating a user ends their sessions too, since the first release left a suspended
        # user's sessions stored.
        if user.pk and (user.suspended != was_suspended or "reset_otp" in done):
            self._logged_out.add(user.username)
        if not (administered and user.administers):
            self._not_administering.add(user.username)

    def write(self, actor: Actor, now: dt.datetime) -> Saved:
        saved = Saved()
        for name, user in self._users.items():
            saved.note(name, self._before[name], details_of(user) | self._acts[name])
        User.objects.bulk_create(self._users[name] for name in saved.added)
        User.objects.bulk_update([self._users[n] for n in saved.changed], [*_SETTABLE, "password"])
        AccessAttempt.objects.filter(username__among=self._given("unlock", "password")).delete()
        TOTPDevice.objects.filter(user__username__among=self._given("reset_otp")).delete()
        sessions_end(_named(self._logged_out))
        # Whoever knew an old password could have made its user's tokens.
        tokens_end(actor, now, _named(self._given("password", "revoke_tokens")))
        requests_lapse(actor, now, _named(self._not_administering))
        saved.record(actor, now, "user")
        return saved

    def _given(self, *acts: str) -> list[str]:
        return [name for name, done in self._acts.items() if done.keys() & acts]


def _named(usernames: Collection[str]) -> QuerySet[User]:
    return User.objects.filter(username__among=usernames)


def details_of(user: User) -> dict[str, Any]:
    stored = {name: getattr(user, name) for name in _SETTABLE}
    return {"participant": user.participant_id or "", **stored, **acts_of({}, "")}


def acts_of(values: Mapping[str, Any], password: str) -> dict[str, object]:
    """Return the audit trail's text for fields with no value to show, such as a password."""
    done = {name: "(done)" if values.get(name) else "" for name in _ACTS}
    return {"password": "(new)" if password else "", **done}


def keep_open_rights(record: Record, participant: str, ssa: int | None = None) -> None:
    """Leave out the rights that are not for a firm of its type, such as a bank's at a broker.

    The statement recipient of an `ssa` has none of a firm's rights, and so no limit.
    """
    if ssa:
        record.values |= {"rights": [], "limit": None}
    elif "rights" in record.values:
        record.values["rights"] = sorted(rights_open_to(participant) & {*record["rights"]})


def check_ssa(
    record: Record, participant: str, user: User | None, ssas: Collection[tuple[str, int]]
) -> None:
    """A new statement recipient needs an open SSA, and no user can become or cease to be one."""
    ssa = record.get("ssa")
    if user and "ssa" in record.values and ssa != user.ssa:
        message = _("This is fixed when a user is added. Suspend this user and add another.")
        record.refuse("ssa", Code.IN_USE, message)
    elif not user and ssa and (participant, ssa) not in ssas:
        message = _("The firm has no open SSA {account}. Check the number.", account=ssa)
        record.refuse("ssa", Code.ACCOUNT_NOT_ALLOWED, message)


def check_password(record: Record, *, is_new: bool) -> None:
    if record["password"]:
        try:
            validate_password(record["password"], User(username=record.get("username") or ""))
        except ValidationError as error:
            record.refuse("password", Code.INVALID, " ".join(error.messages))
    elif is_new:
        record.refuse("password", Code.REQUIRED, _("A new user needs a password."))


def _check_role(actor: Actor, record: Record, user: User | None) -> None:
    if user and record["participant"] != (user.participant_id or ""):
        message = _("A user stays with one firm. Suspend this user and add another.")
        record.refuse("participant", Code.IN_USE, message)
    if record["participant"] and Right.OPERATE in record["rights"]:
        message = _('Only the operator\'s staff have the right "{right}".')
        record.refuse("rights", Code.INVALID, message.format(right=Right.OPERATE.label))
    if not record["participant"] and Right.OPERATE not in record["rights"]:
        message = _("Give the user's firm. For the operator's staff, give \"{right}\".")
        record.refuse("participant", Code.REQUIRED, message.format(right=Right.OPERATE.label))
    if record["suspended"] and record["username"] == actor.username:
        record.refuse("suspended", Code.IN_USE, _("You cannot suspend yourself."))
