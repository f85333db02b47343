from dataclasses import replace

from ccass.core import parse
from ccass.core.actors import Right
from ccass.core.words import Purpose, Reason, Side, Status
from ccass.instructions import selectors
from ccass.terminal.columns import Column, Style
from ccass.terminal.listing import BY_COUNTERPARTY, BY_STOCK, Filter, Listing, between

NUMBER = Column("number", "SI number", Style.CODE)
TYPE = Column("type", "Type", words=Side)
DIFFERS = Column(
    "differs", "Differs in", Style.LIST, "differs", derive=lambda row: row["differs"].split()
)

#: What both sides must agree on.
TERMS = (
    Column("stock", "Stock", Style.CODE),
    Column("stock_name", "Stock name", source="stock__name", brief=False),
    Column("isin", "ISIN", Style.CODE, "stock__isin", brief=False),
    Column("settlement_date", "Settlement date", Style.DATE),
    Column("quantity", "Quantity", Style.QUANTITY),
    Column("payment", "Payment", Style.CODE),
    Column("currency", "Ccy", Style.CODE),
    Column("amount", "Money value", Style.MONEY),
)
#: All that the participant inputs.
INPUT = (
    Column("reference", "Reference"),
    TYPE,
    Column("counterparty", "Counterparty", Style.CODE),
    Column("counterparty_name", "Counterparty name", source="counterparty__name", brief=False),
    *TERMS,
    Column("account", "Stock account", Style.NUMBER, brief=False),
    Column("purpose", "Purpose", words=Purpose, brief=False),
    Column("client_account", "Client account", brief=False),
    Column("client_name", "Client name", brief=False),
    Column("remarks", "Remarks", brief=False),
    Column("di_required", "DI required", Style.FLAG, brief=False),
    Column("hold", "Hold", Style.FLAG, brief=False),
)
STANDING = (
    Column("status", "Status", Style.STATUS, words=Status),
    Column("reason", "Reason", words=Reason),
    DIFFERS,
    Column("position", "Position", Style.CODE, brief=False),
    Column("settles", "Amount that settles", Style.MONEY, brief=False),
    Column("settled_at", "Settled at", Style.MOMENT, "position__settled_at", brief=False),
)

_FILTERS = (
    Filter("number", "SI number", parse.Text(9), "number__iendswith"),
    Filter("reference", "Reference", parse.Text(40), "reference__icontains"),
    Filter("type", "Type", parse.Choice(Side)),
    BY_COUNTERPARTY,
    BY_STOCK,
    *between("settlement_date"),
)

INSTRUCTIONS = Listing(
    name="SettlementInstruction",
    right=Right.SI_ENQUIRE,
    select=lambda actor, _: selectors.standings(actor),
    columns=(
        NUMBER,
        *INPUT,
        *STANDING,
        Column("input_at", "Input at", Style.MOMENT, brief=False),
        Column("input_by", "Input by", brief=False),
    ),
    filters=(Filter("status", "Status", parse.Choice(Status)), *_FILTERS),
)
CHANGEABLE = replace(
    INSTRUCTIONS,
    right=Right.SI_CHANGE,
    select=lambda actor, _: selectors.standings(actor).filter(state=Status.UNMATCHED),
    filters=_FILTERS,
)
DELETABLE = replace(CHANGEABLE, right=Right.SI_DELETE)

#: Only the matching terms of another participant's SI are ever shown.
ALLEGED = Listing(
    name="CounterpartyInstruction",
    right=Right.SI_ENQUIRE,
    select=lambda actor, _: selectors.alleged_instructions(actor),
    columns=(
        NUMBER,
        Column("participant", "Input by", Style.CODE),
        Column("participant_name", "Name", source="participant__name"),
        replace(TYPE, label="Its type"),
        *TERMS,
        Column("reason", "Reason", source="mismatch", words=Reason, brief=False),
        DIFFERS,
    ),
    filters=(Filter("participant", "Input by", parse.participant_id), BY_STOCK),
)
