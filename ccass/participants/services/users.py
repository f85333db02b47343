from collections.abc import Sequence
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from ccass.core.actors import Actor, Right
from ccass.core.records import Record, refuse_repeats, require_sound
from ccass.core.refusals import Code
from ccass.journal.services import journal
from ccass.journal.upsert import Saved
from ccass.market.services.lock import market_lock
from ccass.participants.layouts import NEW_USER
from ccass.participants.models import User
from ccass.participants.selectors import participants_by_id
from ccass.participants.services.firms import find_participant


def users_save(*, actor: Actor, records: Sequence[Record]) -> Saved:
    """Add or change users, all or none. A field that a record leaves out keeps its value."""
    with market_lock(actor, Right.OPERATE) as now:
        names = {record.get("username") for record in records} - {None}
        users = {user.username: user for user in User.objects.filter(username__among=names)}
        existing = {name: _details(user) for name, user in users.items()}
        records = [r.over(existing.get(r.get("username"), NEW_USER)) for r in records]
        firms = participants_by_id(record.get("participant") for record in records)
        refuse_repeats(records, "username")
        for record in records:
            find_participant(record, "participant", firms)
            _check_password(record, is_new=record.get("username") not in users)
            if not record.faults:
                _check_role(actor, record, users.get(record["username"]))
        require_sound(records)

        saved = Saved()
        for record in records:
            user = users.get(record["username"]) or User(username=record["username"])
            user.participant = firms.get(record["participant"])
            user.rights = record["rights"] if user.participant else [Right.OPERATE]
            user.suspended = record["suspended"]
            if record["password"]:
                user.set_password(record["password"])
            after = _details(user) | {"password": "(new)" if record["password"] else ""}
            if saved.note(user.username, existing.get(user.username), after):
                user.save()
        saved.record(actor, now, "user")
        return saved


def password_change(*, actor: Actor, user: User, password: str) -> None:
    """A user's own change, which the log-in framework has checked."""
    with market_lock(actor, None) as now:
        user.set_password(password)
        user.save(update_fields=["password"])
        journal(actor, now, "user", "change password", {user.username: {}})


def _details(user: User) -> dict[str, Any]:
    return {
        "participant": user.participant_id or "",
        "password": "",
        "rights": user.rights,
        "suspended": user.suspended,
    }


def _check_password(record: Record, *, is_new: bool) -> None:
    if record["password"]:
        try:
            validate_password(record["password"], User(username=record.get("username") or ""))
        except ValidationError as error:
            record.refuse("password", Code.INVALID, " ".join(error.messages))
    elif is_new:
        record.refuse("password", Code.REQUIRED, "A new user needs a password.")


def _check_role(actor: Actor, record: Record, user: User | None) -> None:
    if user and record["participant"] != (user.participant_id or ""):
        message = "A user stays with one firm. Suspend this user and add another."
        record.refuse("participant", Code.IN_USE, message)
    if record["participant"] and Right.OPERATE in record["rights"]:
        message = f'Only the operator\'s staff have the right "{Right.OPERATE.label}".'
        record.refuse("rights", Code.INVALID, message)
    if not record["participant"] and Right.OPERATE not in record["rights"]:
        message = f"Give the user's firm. For the operator's staff, give \"{Right.OPERATE.label}\"."
        record.refuse("participant", Code.REQUIRED, message)
    if record["suspended"] and record["username"] == actor.username:
        record.refuse("suspended", Code.IN_USE, "You cannot suspend yourself.")
