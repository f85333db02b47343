"""The world's firms act on their cues, through the services that their own clerks would use."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.db.models import Q, QuerySet, Sum

from ccass.books.accounts.layouts import HOLDING
from ccass.books.accounts.selectors import deliverable, quantities
from ccass.books.accounts.services import holdings_save
from ccass.books.market.selectors import market_calendar
from ccass.books.market.services.setting_aside import or_set_aside
from ccass.books.settlement.models import Position
from ccass.core.actors import SYSTEM
from ccass.core.language import _
from ccass.core.positions import Holding
from ccass.core.records import as_text
from ccass.core.refusals import Refusal
from ccass.core.windows import SI_MAINTENANCE
from ccass.core.words import UNSETTLED, Side, Status
from ccass.features.instructions.layouts import MATCHING, SI
from ccass.features.instructions.models import Instruction
from ccass.features.instructions.services.maintenance import si_change, si_delete, si_input
from ccass.features.instructions.services.matched import di_waive, si_release, si_revoke
from ccass.foundation.db.compiled import compiled, rows_where
from ccass.practice.world.cast import CLERK, EMPTY_ACCOUNT, STOCKED_ACCOUNT, clerk_of
from ccass.practice.world.chance import Chance
from ccass.practice.world.models import ClientOrder, Cue
from ccass.practice.world.ordering import slip
from ccass.practice.world.words import Act, OrderKind

Terms = dict[str, Any]
_ALIVE = (Status.UNMATCHED.value, Status.MATCHED.value)


def cues_run(now: dt.datetime) -> int:
    """Act on the cues that are due, and count them. They wait while SIs cannot be input."""
    if SI_MAINTENANCE.closure(now, market_calendar()) or not (due := rows_where(Cue, at__lte=now)):
        return 0
    Cue.objects.filter(pk__among=[each.pk for each in due]).delete()
    cues_perform(now, due)
    return len(due)


def cues_perform(now: dt.datetime, cues: Sequence[Cue]) -> None:
    """Of several cues about one SI, only the last counts."""
    latest = {(e.firm, e.subject): e for e in sorted(cues, key=lambda each: each.at)}
    subjects = [subject for _firm, subject in latest]
    orders = {each.concerns or each.number: each for each in _orders_about(subjects, now)}
    sis = {
        (si.participant_id, si.reference): si for si in _own_sis({f for f, _s in latest}, subjects)
    }
    by_firm = defaultdict(list)
    for each in latest.values():
        by_firm[each.firm].append(each)
    for firm, own in sorted(by_firm.items()):
        with or_set_aside(now, _("Answering for simulated {firm}", firm=firm)):
            clerk = _Clerk(firm)
            for cue in own:
                if cue.act == Act.PERFORM:
                    clerk.perform(Position.objects.get(pk=cue.subject))
                else:
                    wanted = _wanted(cue, orders.get(cue.subject))
                    clerk.align(sis.get((firm, cue.subject)), wanted)
            clerk.finish()


def mirrored(firm: str, terms: Mapping[str, Any]) -> Terms:
    """Return the other side of a firm's terms."""
    own = {"type": Side(terms["type"]).opposite, "counterparty": firm, "account": STOCKED_ACCOUNT}
    return {name: terms[name] for name in MATCHING} | own


def stock_give(more: Mapping[Holding, int]) -> None:
    """Load more stock into the world's firms' accounts, as the operator would."""
    if more := {holding: n for holding, n in sorted(more.items()) if n > 0}:
        held = Counter(quantities(more))
        records = [
            HOLDING.make(participant=key[0], account=key[1], stock=key[2], quantity=held[key] + n)
            for key, n in more.items()
        ]
        holdings_save(actor=SYSTEM, records=records)


class _Clerk:
    """Gathers what one firm does at one event, so that each service is called once."""

    def __init__(self, firm: str) -> None:
        self._firm, self._actor = firm, clerk_of(firm)
        self._new: list[Terms] = []
        self._numbers: dict[Any, list[str]] = defaultdict(list)
        self._to_stock: set[Holding] = set()

    def align(self, si: Instruction | None, wanted: Terms | None) -> None:
        """Make the firm's SI have the wanted terms, or end it if there are none."""
        if si and si.current_status not in {Status.UNMATCHED, *UNSETTLED}:
            return
        differing = _differing(si, wanted) if si and wanted else {}
        if si and si.position and wanted and differing.keys().isdisjoint(MATCHING):
            if not wanted["hold"] and wanted["account"] != EMPTY_ACCOUNT:
                self.perform(si.position)
        elif si and not si.position and wanted:
            if differing:
                # An SI whose date has passed cannot be changed under every rule book.
                with suppress(Refusal):
                    record = SI.read(differing, partial=True)
                    si_change(actor=self._actor, number=si.number, record=record)
        else:
            if si:
                self._numbers[si_revoke if si.position else si_delete].append(si.number)
            if wanted:
                self._new.append(wanted)

    def perform(self, position: Position) -> None:
        """Stop being the reason why a position does not settle."""
        delivers = position.deliverer == self._firm
        own = position.deliverer_instruction if delivers else position.receiver_instruction
        if position.closed_at:
            return
        if position.deliverer_hold if delivers else position.receiver_hold:
            self._numbers[si_release].append(own)
        if delivers and position.di_required and own:
            self._numbers[di_waive].append(own)
        if delivers:
            self._to_stock.add((self._firm, position.deliverer_account, position.stock_id))

    def finish(self) -> None:
        """An input that is refused, say for a stock that has been suspended, is given up."""
        for service, numbers in self._numbers.items():
            service(actor=self._actor, numbers=numbers)
        if self._new:
            si_input(actor=self._actor, records=[SI.make(**each) for each in self._new])
        if self._to_stock:
            free = deliverable(self._to_stock).free
            owed = {row[:3]: row[3] for row in _owed_by(self._firm)}
            stock_give({each: owed.get(each, 0) - free[each] for each in self._to_stock})


def _wanted(cue: Cue, order: ClientOrder | None) -> Terms | None:
    own: Terms = {"reference": cue.subject, "hold": cue.act == Act.HOLD}
    if cue.act == Act.ALLEGE:
        return dict(cue.terms) | own
    if not order or order.kind == OrderKind.CANCEL:
        return None
    terms: Terms = mirrored(order.participant, order.true_terms) | own
    if cue.act == Act.DIFFER:
        name, value = slip(terms, Chance.about("slip", cue.subject))
        # Its slip must not be the very one that the client made.
        terms[name] = value + 1000 * (as_text(value) == order.given)
    if cue.act == Act.LACK:
        terms["account"] = EMPTY_ACCOUNT
    return terms


def _differing(si: Instruction, wanted: Terms) -> dict[str, str]:
    texts = {name: as_text(value) for name, value in wanted.items()}
    return {n: text for n, text in texts.items() if text != as_text(si.serializable_value(n))}


@compiled
def _orders_about(numbers: Iterable[str], now: dt.datetime) -> QuerySet[ClientOrder]:
    """A counterparty may hear of a deal before the firm does, but not of a change to it."""
    about = Q(number__among=numbers) | Q(concerns__among=numbers, arrives_at__lte=now)
    return ClientOrder.objects.filter(about).order_by("pk")


@compiled
def _own_sis(firms: Iterable[str], references: Iterable[str]) -> QuerySet[Instruction]:
    sis = Instruction.objects.filter(participant__among=firms, state__in=_ALIVE, input_by=CLERK)
    return sis.filter(reference__among=references).select_related("position").order_by("pk")


@compiled
def _owed_by(firm: str) -> QuerySet[Position, tuple[Any, ...]]:
    deliveries = Position.objects.filter(deliverer=firm, closed_at=None)
    return deliveries.values_list("deliverer", "deliverer_account", "stock").annotate(
        Sum("open_quantity")
    )
