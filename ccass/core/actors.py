"""Who is acting, and what they may do."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING
from uuid import UUID

from ccass.core.language import _
from ccass.core.refusals import Code, Refusal
from ccass.core.words import Word

if TYPE_CHECKING:
    from ccass.core.windows import Window


class Right(Word):
    """The rights that the first release named. A feature may declare more as its own words."""

    SI_INPUT = "si_input", _("Input SI")
    SI_CHANGE = "si_change", _("Change SI or ISI")
    SI_DELETE = "si_delete", _("Delete SI or ISI")
    SI_ENQUIRE = "si_enquire", _("Enquire SI and ISI")
    SI_HOLD = "si_hold", _("Hold and Release Matched SI")
    SI_REVOKE = "si_revoke", _("Revoke Matched SI")
    SI_OPTIONS = "si_options", _("Tolerance and Hide SI Content")
    DI_INPUT = "di_input", _("Input DI and Change DI Requirement")
    ISI_INPUT = "isi_input", _("Input and Affirm ISI")
    ATI_INPUT = "ati_input", _("Input ATI")
    STI_INPUT = "sti_input", _("Input STI")
    DEPOSIT_INPUT = "deposit_input", _("Input Deposit and Withdrawal")
    CONVERSION_INPUT = "conversion_input", _("Input Conversion")
    TRANSFER_DELETE = "transfer_delete", _("Delete Transfer")
    TRANSFER_ENQUIRE = "transfer_enquire", _("Enquire Transfer")
    AUTHORISE = "authorise", _("Authorise others' input")
    UPLOAD = "upload", _("Upload what one may input")
    ACCOUNT_MAINTAIN = "account_maintain", _("Maintain Stock Account")
    TRADE_ENQUIRE = "trade_enquire", _("Enquire Trade")
    TRADE_ISOLATE = "trade_isolate", _("Isolate Trade")
    POSITION_ENQUIRE = "position_enquire", _("Enquire Position")
    STOCK_ENQUIRE = "stock_enquire", _("Enquire Stock Account Balance and Movement")
    MONEY_ENQUIRE = "money_enquire", _("Enquire Money Ledger")
    PREPAY = "prepay", _("Prepayment, Early Release and Standing Instructions")
    EXEMPTION = "exemption", _("Apply for Buy-in Exemption")
    LOAN_RECALL = "loan_recall", _("Recall Stock Loan")
    RISK_ENQUIRE = "risk_enquire", _("Enquire Calls and Collateral")
    COLLATERAL_INPUT = "collateral_input", _("Deposit and Withdraw Collateral")
    SELLABLE_ADJUST = "sellable_adjust", _("Adjust Sellable Balance")
    TSF_ENQUIRE = "tsf_enquire", _("Enquire TSF")
    RELEASE_INPUT = "release_input", _("Input, Change and Delete Stock Release Request")
    BANK = "bank", _("Answer Payments, at a bank")
    REPORT_DOWNLOAD = "report_download", _("Report Download")
    TRAIL_ENQUIRE = "trail_enquire", _("Enquire Audit Trail")
    ADMINISTER = "administer", _("Administer the firm's users")
    CLOCK_ADVANCE = "clock_advance", _("Advance the market's clock")
    OPERATE = "operate", _("Operate the market")


class RecipientRight(Word):
    """The one right of an SSA's statement recipient. No form offers it, so nobody else has it."""

    SSA = "ssa_recipient", _("Act as an SSA's statement recipient")


OPERATOR_RIGHTS = frozenset({Right.OPERATE, Right.CLOCK_ADVANCE, Right.TRAIL_ENQUIRE})
#: What a participant's user can be given.
PARTICIPANT_RIGHTS = frozenset(Right) - {Right.OPERATE}
#: What one gets by default. The others are given only on purpose.
CLERK_RIGHTS = PARTICIPANT_RIGHTS - {Right.CLOCK_ADVANCE, Right.ADMINISTER}


#: All that a designated bank's user can have. Nobody else can have the first.
BANK_RIGHTS = frozenset(
    {Right.BANK, Right.REPORT_DOWNLOAD, Right.TRAIL_ENQUIRE, Right.ADMINISTER, Right.CLOCK_ADVANCE}
)


@dataclass(frozen=True, slots=True)
class Actor:
    username: str
    #: Empty for the operator's staff.
    participant: str
    rights: frozenset[Word]
    #: The most, in HKD, that the user may input or authorise; None for no limit.
    limit: Decimal | None = None
    #: Names one confirmed form, so that sending it twice acts once.
    request_key: UUID | None = None
    #: The last audit trail entry when a confirmation was shown. It confirms nothing changed since.
    seen_until: int | None = None
    #: Whatever this actor does is checked in full and then undone, to show it for confirmation.
    rehearsing: bool = False
    #: It acts by a token that is scoped or that expires.
    confined: bool = False
    #: The hours of the way in which the input comes, such as an upload, in place of its own.
    window: "Window | None" = None
    #: For a statement recipient, the number of the participant's one account that it may see.
    ssa: int | None = None

    @property
    def is_operator(self) -> bool:
        return Right.OPERATE in self.rights

    def may(self, right: Word | None) -> bool:
        return right is None or right in self.rights

    def require(self, right: Word | None) -> None:
        if right is not None and right not in self.rights:
            message = _('You do not have the right "{right}". Ask your administrator for it.')
            raise Refusal(Code.FORBIDDEN, message.format(right=right.label))


#: The system itself: its runs, and whoever has the command line.
SYSTEM = Actor("(system)", "", OPERATOR_RIGHTS)

#: Who a step is put down to, where it is none of the participant's own users.
_OTHERS = (
    _("(system)"),
    _("(counterparty)"),
    _("(operator)"),
    _("(bank)"),
    _("(simulated)"),
    _("(scenario)"),
    _("(world)"),
)


def who(name: str) -> str:
    """A user's ID, or one of those others in the reader's language."""
    return str(next((each for each in _OTHERS if each == name), name))
