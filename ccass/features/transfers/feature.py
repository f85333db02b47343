import datetime as dt
from collections.abc import Iterator
from functools import partial

from django.db.models import QuerySet

from ccass.books.market.selectors import market_calendars
from ccass.books.market.valuation import revalue
from ccass.books.participants.today import movement_task, to_authorise
from ccass.core.actors import Actor, Right
from ccass.core.deadlines import closing
from ccass.core.events import Occasion
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.windows import TRANSFERS
from ccass.core.words import Cause, TransferStatus
from ccass.core.work import Work
from ccass.features.transfers import api, audit, kinds, listings, models, reports, views
from ccass.features.transfers.history import history
from ccass.features.transfers.selectors import transfers
from ccass.features.transfers.services.input import account_transfer, transfer_input
from ccass.features.transfers.services.runs import sti_run
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.finding import Queue, Search, Tasks
from ccass.foundation.declarations.functions import Actions, Detail, Enquiry, MenuHeading, Page
from ccass.foundation.declarations.inputs import Input, Upload
from ccass.foundation.declarations.steps import Step, latest_with
from ccass.foundation.declarations.work import counted
from ccass.foundation.terminal.today import Heading, Task

_ATI = _("An Account Transfer Instruction moves stock between your own accounts, at once.")
_STI = _("A Stock Segregated Account Transfer Instruction moves stock into or out of an SSA.")
_CONVERSION = _("Convert stock between two codes in parallel trading, at the next STI run.")


def _input(
    kind: kinds.Kind, code: str, title: str, lead: str = "", *, uploads: bool = False
) -> Input:
    cause, stored_as = kind.cause, {"account": "from_account"}
    hours = None if kind is kinds.CONVERSION else kinds.UPLOAD
    upload = Upload(cause, lambda actor: transfers(actor).filter(kind=cause), stored_as, hours)
    return Input(
        name=f"{cause}-input",
        code=code,
        title=title,
        lead=lead,
        right=kind.right,
        window=kind.window,
        layout=kind.layout,
        service=partial(transfer_input, kind=kind),
        screen=f"transfers/{cause}/",
        view=views.WithdrawalForm if kind is kinds.WITHDRAWAL else views.TransferForm,
        columns=listings.INPUT,
        success=_("{} was input."),
        result="transfer",
        result_takes_key=True,
        keeps_templates=True,
        route=f"transfers/{cause}/",
        schema=kind.name,
        listing=listings.TRANSFERS,
        warns=True,
        upload=upload if uploads else None,
        step=cause,
    )


def _pending(now: dt.datetime, pending: list[models.Transfer]) -> Iterator[Task]:
    revalue(now.date(), pending)
    calendars = market_calendars()
    for each in pending:
        deadline = closing(now, kinds.window_of(each), calendars[each.market])
        yield movement_task(Cause(each.kind), each, deadline, "transfer")


def _unaffirmed(actor: Actor, _today: dt.date) -> QuerySet[models.Transfer]:
    return transfers(actor).filter(status=TransferStatus.UNAFFIRMED).order_by("input_at", "pk")


def _to_chase(_actor: Actor, now: dt.datetime, stis: list[models.Transfer]) -> Iterator[Task]:
    for task, sti in zip(_pending(now, stis), stis, strict=True):
        why = _("It waits for the statement recipient of account {account}")
        yield task._replace(why=why.format(account=sti.from_account))


def _transfer(run: Occasion) -> str:
    done, left = sti_run(run.at, run.markets, run.slot)
    return sentences(counted(_("STIs and conversions done"), done), counted(_("Left"), left))


BY_REFERENCE = latest_with(
    "reference", "transfer", lambda actor: transfers(actor).order_by("input_at", "pk")
)
_DEPOSITS = "operator/deposits/{}/"
FEATURE = Feature(
    headings=(MenuHeading("TR", _("Transfer"), 50),),
    functions=(
        _input(kinds.ATI, "TR1", _("Input ATI"), _ATI, uploads=True),
        _input(kinds.STI, "TR2", _("Input STI"), _STI, uploads=True),
        Page("transfers/mass-ati/", views.MassATI, "mass-ati", "TR3"),
        Page("transfers/mass-sti/", views.MassSTI, "mass-sti", "TR4"),
        _input(kinds.DEPOSIT, "TR5", _("Input Deposit")),
        _input(kinds.WITHDRAWAL, "TR6", _("Input Withdrawal")),
        _input(kinds.CONVERSION, "TR7", _("Input Conversion"), _CONVERSION, uploads=True),
        Page("transfers/delete/", views.Deletable, "transfers-open", "TR8"),
        Page("transfers/pending/", views.Pending, "transfers-pending", "TR9"),
        Enquiry("transfers/", views.Transfers, "transfers", "TR10"),
        Enquiry("recipient/stis/", views.Unaffirmed, "stis-unaffirmed", "TR11"),
        Enquiry("operator/deposits/", views.Submitted, "deposits", "OP5"),
        Page("transfers/<slug:transfer>/", views.Details, "transfer"),
        Actions(listings.ACTIONS, "transfers/{}/", "{}_transfer", BY_REFERENCE),
        Actions(
            listings.OPERATOR_ACTIONS, _DEPOSITS, "operator_{}", BY_REFERENCE, screen=_DEPOSITS
        ),
        Actions(listings.RECIPIENT_ACTIONS, "recipient/stis/{}/", "{}_sti", BY_REFERENCE),
        Detail("transfers/<slug:transfer>/", listings.TRANSFERS, history),
    ),
    routes={"transfers/whole-account/": api.WholeAccount},
    steps={"whole_account": Step(Right.ATI_INPUT, kinds.WHOLE_ACCOUNT, account_transfer)},
    windows=(
        TRANSFERS,
        kinds.MASS,
        kinds.UPLOAD,
        kinds.DEPOSITS,
        *kinds.LAST_REGISTRATION.values(),
    ),
    work={Work.TRANSFER: _transfer},
    reports=reports.REPORTS,
    histories=(models.TransferVersion,),
    checks={
        _("Transfers and ledger rows agree one to one"): audit.transfers_booked,
        _("Withheld stock and withdrawals agree"): audit.withdrawals_withheld,
    },
    searches=(Search("transfer", _("Transfer"), listings.TRANSFERS, "transfer", ("reference",)),),
    tasks=(
        to_authorise("transfers-pending", listings.PENDING, _pending),
        Tasks(
            Heading.UNAFFIRMED,
            Right.TRANSFER_ENQUIRE,
            "transfers?status=unaffirmed",
            _unaffirmed,
            _to_chase,
        ),
    ),
    queues=(
        Queue(
            _("Transfers that wait for a checker"), "transfers?status=pending", listings.TRANSFERS
        ),
    ),
)
