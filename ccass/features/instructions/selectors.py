import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When
from django.db.models.functions import Coalesce

from ccass.books.market.selectors import ClosedDay, applies, closed_days, settles_from
from ccass.books.participants.selectors import lacking_leave
from ccass.core.actors import Actor
from ccass.core.answers import pair_off
from ccass.core.checks import Check
from ccass.core.matching import Terms
from ccass.core.parameters import Parameters
from ccass.core.words import BEFORE_MATCHING, CHANGEABLE, Cause, Payment, Side, Status
from ccass.features.instructions import models
from ccass.features.instructions.layouts import DISCLOSED, OF_CLIENT, STORED
from ccass.foundation.db.fields import ScaledField


def instructions(actor: Actor) -> QuerySet[models.Instruction]:
    """Return the participant's SIs and ISIs."""
    return models.Instruction.objects.filter(participant=actor.participant)


def with_status(actor: Actor) -> QuerySet[Any]:
    """Annotate the firm's instructions with `status`, `reason` and the amount that `settles`."""
    return _with_status(instructions(actor))


def _with_status(rows: QuerySet[models.Instruction]) -> QuerySet[Any]:
    return rows.annotate(
        status=Coalesce("position__status", "state"),
        reason=Coalesce("position__reason", "mismatch"),
        settles=Case(
            When(payment=Payment.FOP, then=None),
            default=Coalesce(F("position__amount"), F("amount")),
            output_field=ScaledField(places=2),
        ),
    )


def with_status_on(actor: Actor, today: dt.date) -> QuerySet[Any]:
    return with_dates(instructions(actor), closed_days(today))


def with_dates(rows: QuerySet[models.Instruction], closed: Iterable[ClosedDay]) -> QuerySet[Any]:
    """Add `settles_from` and `delivery_account` to the annotations of `with_status`.

    The first is the day from which an unfinished instruction can settle, if its own date has been
    closed. The second is the account that a matched delivery uses, which a DI may have changed.
    """
    unfinished = Q(state__in=BEFORE_MATCHING) | Q(position__isnull=False, position__closed_at=None)
    dated: QuerySet[Any] = _with_status(rows).annotate(
        settles_from=Case(When(unfinished, then=settles_from(closed, "settlement_date", "market"))),
        delivery_account=Case(When(type=Side.DELIVER, then="position__deliverer_account")),
    )
    return dated


def alleged_instructions(actor: Actor) -> QuerySet[Any]:
    """Return others' SIs that name the participant and that a run has left unmatched (12.1.8).

    Each field that may be shown is annotated as `shown_<name>`, which is null if it is hidden.
    Lists fetch, sort and filter by these alone.
    """
    against = models.Instruction.objects.filter(
        counterparty=actor.participant, state=Status.UNMATCHED
    )
    shown = {f"shown_{n}": Case(When(Q(hidden=False), then=path)) for n, path in DISCLOSED.items()}
    return against.exclude(mismatch="").annotate(**shown)


def alleged_with_clients(actor: Actor) -> QuerySet[Any]:
    """Annotate `alleged_instructions` with the client fields too, if the rule book shows them."""
    is_shown = Q(hidden=False) if applies(Check.SI_CLIENTS_SHOWN) else Q(pk__isnull=True)
    shown = {f"shown_{name}": Case(When(is_shown, then=name)) for name in OF_CLIENT}
    found: QuerySet[Any] = alleged_instructions(actor).annotate(**shown)
    return found


def barred_firms(parameters: Parameters) -> set[str]:
    """Return the firms that may be no party to a new SI or ISI (Rule 4206)."""
    return lacking_leave() if parameters.applies(Check.HOUSE_SIS) else set()


def hidden_from(actor: Actor) -> QuerySet[models.HiddenFrom]:
    return models.HiddenFrom.objects.filter(participant=actor.participant)


#: A matching run has shown the SI to the firm that it now names, though it may have changed since.
_WAS_SHOWN = ~Q(mismatch="") | Exists(
    models.InstructionVersion.objects.filter(
        instruction=OuterRef("pk"), counterparty=OuterRef("counterparty")
    ).exclude(mismatch="")
)


def shown_instructions(actor: Actor) -> QuerySet[models.Instruction]:
    """Return others' SIs that a matching run has ever shown to the participant, in any status."""
    return models.Instruction.objects.filter(_WAS_SHOWN, counterparty=actor.participant)


def disclosed_terms(row: Sequence[Any]) -> Terms:
    """Build another firm's terms, without its purpose and its client's account."""
    return Terms(*row)._replace(purpose="", client_account="")


class Deals(NamedTuple):
    """This pairs a participant's SIs that have yet to match with those of its counterparties."""

    #: This maps the number of each of its own SIs to the counterparty's SI for the same deal.
    pairs: dict[str, Terms]
    #: These are the counterparties' SIs that are in no pair, and are not hidden.
    unpaired: list[Terms]
    #: These are the numbers of its own SIs whose terms the counterparty cannot see.
    unseen: set[str]
    #: These are the numbers of the counterparties' SIs that have changed since the last matching
    #: run.
    changed: set[str]
    #: These firms have hidden SIs against the participant.
    hiding: set[str]

    @property
    def answers(self) -> dict[str, str]:
        """Map the number of each counterparty's SI to that of the firm's SI that answers it."""
        return {other.number: number for number, other in self.pairs.items()}


def deals_with(actor: Actor, firms: Collection[str] | None = None) -> Deals:
    """Pair the participant's SIs with those of `firms`, or of all, on their present terms."""
    against = shown_instructions(actor).filter(state=Status.UNMATCHED)
    if firms is not None:
        against = against.filter(participant__among=firms)
    theirs, changed, hiding = [], set(), set()
    for *row, is_hidden, reason in against.values_list(*Terms._fields, "hidden", "mismatch"):
        si = disclosed_terms(row)
        if is_hidden:
            hiding.add(si.participant)
        else:
            theirs.append(si)
        if not reason:
            changed.add(si.number)

    own = instructions(actor).filter(
        kind=Cause.SI, state__in=CHANGEABLE, counterparty__among={si.participant for si in theirs}
    )
    seen = Q(_WAS_SHOWN, state=Status.UNMATCHED, hidden=False)
    rows = list(own.annotate(is_seen=seen).values_list(*Terms._fields, "is_seen"))
    unseen = {row[0] for row in rows if not row[-1]}
    pairs = pair_off((Terms(*row[:-1]) for row in rows), theirs, unseen)
    paired = {si.number for si in pairs.values()}
    return Deals(pairs, [si for si in theirs if si.number not in paired], unseen, changed, hiding)


def unanswered_numbers(actor: Actor) -> list[str]:
    """Return the numbers of others' SIs that the participant has yet to answer, soonest first.

    A pending SI counts as an answer, and each SI answers one at most. A hidden SI cannot be paired,
    so it is always returned.
    """
    answers = deals_with(actor).answers
    alleged = alleged_instructions(actor).order_by(
        F("shown_settlement_date").asc(nulls_last=True), "pk"
    )
    return [number for number in alleged.values_list("pk", flat=True) if number not in answers]


def stored_values(si: models.InstructionDetails) -> dict[str, Any]:
    return {name: si.serializable_value(name) for name in STORED}
