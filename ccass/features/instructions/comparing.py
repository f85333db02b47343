"""Compare an unmatched SI with the counterparty's, and say who must act next.

Only what the counterparty's SI may show is compared (12.1.8).
"""

import datetime as dt
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from django.db.models import F, Q

from ccass.books.market.selectors import market_parameters
from ccass.core import mismatch
from ccass.core.actors import Actor
from ccass.core.answers import Turn, pair_off, whose_turn
from ccass.core.calendar import PURGED_AFTER
from ccass.core.checks import Check
from ccass.core.language import _, listed
from ccass.core.matching import Terms
from ccass.core.phrases import sentences
from ccass.core.words import Action, Cause, Side, Status
from ccass.features.instructions.layouts import MATCHING, OF_CLIENT, Term
from ccass.features.instructions.models import Instruction, InstructionVersion
from ccass.features.instructions.selectors import deals_with, disclosed_terms, shown_instructions
from ccass.features.instructions.services.pairing import terms_of
from ccass.foundation.terminal.assistance import is_assisted

_NO_RUN_YET = _("No matching run has tried it as it now stands.")


class Nearest(NamedTuple):
    number: str
    #: These are the terms of the counterparty's SI. They are empty if it hides them.
    terms: dict[str, Any]
    differs: list[str]
    #: This is true if its date is so long past that no SI can be made to agree with it.
    is_stale: bool = False
    #: This is true if it is for another deal than the participant's SI.
    is_far: bool = False
    #: This is true if the participant should change its own SI. It is never true for both sides.
    is_ours_to_mend: bool = False

    @property
    def to_adopt(self) -> dict[str, Any]:
        """Return the changes that would make the participant's SI agree with this one."""
        if not self.is_ours_to_mend:
            return {}
        wanted = self.terms | {"type": Side(self.terms["type"]).opposite}
        changes = {name: wanted[name] for name in self.differs if wanted.get(name)}
        # A free SI's money is never compared, but an SI that changes to DVP needs some.
        paying = ("currency", "amount") if "payment" in changes and wanted["amount"] else ()
        return changes | {name: wanted[name] for name in paying}


class Comparison(NamedTuple):
    turn: Turn
    #: This says why the SI is unmatched, and what to do about it.
    why: str
    nearest: Nearest | None = None

    @property
    def advice(self) -> str:
        return sentences(_offered(self.turn.label), self.why)


def comparison_of(actor: Actor, today: dt.date, si: Instruction) -> Comparison | None:
    """Compare an unmatched SI with the counterparty's. Return None for any other instruction."""
    if (si.kind, si.state) != (Cause.SI, Status.UNMATCHED):
        return None
    comparer = Comparer(actor, today, [si])
    found = comparer.compare(si)
    return found._replace(nearest=found.nearest or comparer.nearest_other_deal(si))


def nearest_to(actor: Actor, today: dt.date, si: Instruction) -> Nearest | None:
    """Return the counterparty's SI for the same deal, or else its nearest unpaired one."""
    found = comparison_of(actor, today, si)
    return found.nearest if found else None


class Comparer:
    """Compare any number of a participant's unmatched SIs, in a fixed number of queries."""

    def __init__(self, actor: Actor, today: dt.date, own: Sequence[Instruction]) -> None:
        parameters = market_parameters()
        self._earliest = parameters.earliest_si_date(today)
        firms = {si.counterparty_id for si in own}
        self._deals = deals_with(actor, firms)
        #: By number, these are the client fields of the counterparties' SIs, where they are shown.
        self._clients = _clients(actor, firms) if parameters.applies(Check.SI_CLIENTS_SHOWN) else {}
        alone = [si for si in own if si.number not in self._deals.pairs]
        self._withdrawn = pair_off(map(terms_of, alone), _withdrawn(actor, today, alone))
        revoked = InstructionVersion.objects.filter(
            instruction__among=[si.number for si in alone], action=Action.REVOKE
        )
        self._revoked = set(revoked.values_list("instruction", flat=True))

    def compare(self, si: Instruction) -> Comparison:
        if other := self._deals.pairs.get(si.number):
            return self._with_its_other_side(si, other)
        is_hidden = si.counterparty_id in self._deals.hiding
        turn, why = self._against_hidden(si) if is_hidden else self._alone(si)
        if si.settlement_date < self._earliest:
            turn, why = Turn.YOU, _("Its date has passed. Change the date, or delete it.")
        return Comparison(turn, why, Nearest("", {}, []) if is_hidden else None)

    def nearest_other_deal(self, si: Instruction) -> Nearest | None:
        theirs = [each for each in self._deals.unpaired if each.participant == si.counterparty_id]
        return self._beside(si, theirs)._replace(is_far=True) if theirs else None

    def _beside(self, si: Instruction, theirs: Sequence[Terms]) -> Nearest:
        other, differs = mismatch.nearest(terms_of(si)._replace(purpose=""), theirs)
        terms = {name: getattr(other, name) for name in ("type", *MATCHING)}
        if client := self._clients.get(other.number):
            whole = other._replace(
                purpose=client["purpose"], client_account=client["client_account"]
            )
            terms, differs = terms | client, mismatch.nearest(terms_of(si), [whole])[1]
        is_stale = bool(differs) and other.settlement_date < self._earliest
        return Nearest(other.number, terms, list(differs), is_stale)

    def _with_its_other_side(self, si: Instruction, other: Terms) -> Comparison:
        nearest, firm = self._beside(si, [other]), si.counterparty_id
        # If their client account is not shown, only a matching run may reveal that it differs.
        # Otherwise a user could guess it by trial.
        were_tried = si.mismatch and other.number not in self._deals.changed
        may_tell = were_tried and other.number not in self._clients
        if may_tell and (not nearest.differs or Term.CLIENT_ACCOUNT in si.differs.split()):
            nearest.differs.append(Term.CLIENT_ACCOUNT.value)
        if not nearest.differs:
            why = _("These terms agree. The next matching run will try them.")
            return Comparison(Turn.RUN, why, nearest)
        they_see_ours = si.number not in self._deals.unseen
        turn = whose_turn(terms_of(si), other, self._earliest, they_see_ours=they_see_ours)
        differs = _(
            "{number} of {firm} differs in {terms}.",
            number=other.number,
            firm=firm,
            terms=listed(Term(name).label for name in nearest.differs),
        )
        if turn is Turn.BOTH:
            cure = _("Both dates have passed. Agree a new one with {firm}.", firm=firm)
        elif other.settlement_date < self._earliest:
            cure = _("Its date has passed, so the counterparty must change it.")
        elif turn is Turn.YOU:
            cure = _(
                "If yours is wrong, change it. If not, ask {firm} to change its own.", firm=firm
            )
        else:
            cure = _(
                "{firm} is asked to check its SI. Change yours only if you know that it is wrong.",
                firm=firm,
            )
        nearest = nearest._replace(is_ours_to_mend=turn is Turn.YOU and is_assisted())
        return Comparison(turn, sentences(differs, _offered(cure)), nearest)

    def _against_hidden(self, si: Instruction) -> tuple[Turn, str]:
        hides = _("{firm} has input against you, but hides its terms.", firm=si.counterparty_id)
        if not si.mismatch:
            return Turn.RUN, sentences(hides, _NO_RUN_YET)
        terms = listed(Term(name).label for name in si.differs.split())
        found = terms and _("The last matching run found a difference in {terms}.", terms=terms)
        if si.hidden:
            cure = _("You hide yours too, so check the terms with each other.")
            return Turn.BOTH, sentences(hides, found, _offered(cure))
        return Turn.COUNTERPARTY, sentences(hides, found, _("Only it can compare the two."))

    def _alone(self, si: Instruction) -> tuple[Turn, str]:
        firm = si.counterparty_id
        if si.number in self._revoked:
            cause = _("{firm} revoked its side after the two had matched.", firm=firm)
        elif other := self._withdrawn.get(si.number):
            cause = _("{firm} has taken {number} out of matching.", firm=firm, number=other.number)
        elif not si.mismatch:
            return Turn.RUN, _NO_RUN_YET
        else:
            cause = _("You have been shown no SI of {firm} for this deal.", firm=firm)
        cure = _(
            "It must input its side, unless it has since the last matching run. "
            "If yours is wrong, change or delete it."
        )
        return Turn.COUNTERPARTY, sentences(cause, _offered(cure))


def _offered(cure: str) -> str:
    return cure if is_assisted() else ""


def _clients(actor: Actor, firms: Collection[str]) -> dict[str, dict[str, str]]:
    shown = shown_instructions(actor).filter(
        participant__among=firms, state=Status.UNMATCHED, hidden=False
    )
    return {row.pop("number"): row for row in shown.values("number", *OF_CLIENT)}


def _withdrawn(actor: Actor, today: dt.date, own: Sequence[Instruction]) -> list[Terms]:
    """Return the last shown terms of others' SIs that have left matching or named another firm.

    The participant is not told which happened, since it may not know that an SI awaits a checker.
    """
    gone = Q(instruction__state__in=(Status.PENDING, Status.REJECTED, Status.DELETED))
    shown = InstructionVersion.objects.exclude(mismatch="").filter(
        gone | ~Q(instruction__counterparty=actor.participant),
        counterparty=actor.participant,
        participant__among={si.counterparty_id for si in own},
        stock__among={si.stock_id for si in own},
        settlement_date__gte=today - PURGED_AFTER,
        hidden=False,
        instruction__hidden=False,
    )
    rows = shown.annotate(number=F("instruction")).order_by("pk").values_list(*Terms._fields)
    return list({row[0]: disclosed_terms(row) for row in rows}.values())
