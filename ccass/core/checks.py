"""The rules that a rule book may waive. The first release had none of them."""

from ccass.core.language import _
from ccass.core.words import Word


class Check(Word):
    """A book names a check by its code, and each edition of a report stores the codes that applied.

    The label says what holds when the check applies, and ends with the section that requires it.
    """

    # Instructions.
    OVERDUE_SI = "overdue_si", _("An overdue unmatched SI can be changed and authorised (12.1.5).")
    SI_CLIENTS_SHOWN = (
        "si_clients_shown",
        _("An unmatched SI shows its client and purpose to the other side (12.1.8)."),
    )
    SI_HOLDS_REPORTED = (
        "si_holds_reported",
        _("The SI Activity Report shows an SI that either side holds as on hold (12.1.8)."),
    )
    SI_LIST_DETAILS = (
        "si_list_details",
        _("The SI reports mark what is overdue, hidden or held by the other side (12.1.8)."),
    )
    PAYMENT_VALIDATED = (
        "payment_validated",
        _("An RDP delivery passes through Payment Validated before it settles (12.1.5)."),
    )
    HOUSE_SIS = (
        "house_sis",
        _("A clearing house has no SIs or ISIs without HKSCC's leave (Rule 4206)."),
    )
    EARLY_SPSA_RUNS = (
        "early_spsa_runs",
        _("An Exchange Participant's SPSAs do not get the early SI runs (12.1.6)."),
    )
    ISI_FEES = "isi_fees", _("An ISI's change has a fee, and an investor pays no input fee (21.3).")

    # Transfers.
    MASS_TRANSFER_ACCOUNTS = (
        "mass_transfer_accounts",
        _("A Mass ATI or Mass STI goes only from the clearing account (2.3.4)."),
    )
    STI_ON_INPUT = (
        "sti_on_input",
        _("An STI whose stock is there is delivered on input, on a half day too (2.3.4)."),
    )
    PRIMARY_COUNTER_ONLY = (
        "primary_counter_only",
        _("No stock is deposited or withdrawn under a secondary counter's code (7.2.5)."),
    )
    WITHDRAWAL_TAKES_STOCK = (
        "withdrawal_takes_stock",
        _("A withdrawal's stock is debited or withheld once it is authorised (7.4.5, 7.4.6)."),
    )
    LAST_REGISTRATION = (
        "last_registration",
        _("Deposits and withdrawals close early on their stock's shareholding date (6.2)."),
    )
    STIS_BILLED_MONTHLY = "stis_billed_monthly", _("STIs are billed monthly (21.11A).")

    # The TSF and prepayments.
    RELEASE_CHECKER = (
        "release_checker",
        _("A Stock Release Request always needs a second user (2.3.13)."),
    )
    STANDING_CHECKER = (
        "standing_checker",
        _("A standing instruction always needs a second user (12A.4.1)."),
    )
    PREPAYMENT_CHECKER = (
        "prepayment_checker",
        _("A cash prepayment over its maker's limit waits for a checker (3.5.4)."),
    )
    FX_DETAILS = (
        "fx_details",
        _("CSETF07 gives the details of each FX transaction's trade or request (12A.2.3)."),
    )
    TSF_CLEARERS = (
        "tsf_clearers",
        _("Only a clearer or a custodian can be a TSF participant (Definitions)."),
    )
    COLLATERAL_BY_EPI = (
        "collateral_by_epi",
        _("China Connect early-release collateral goes back by EPI (10A.14.5A)."),
    )

    # Clearing, fails and China Connect.
    DESIGNATED_ACCOUNTS = (
        "designated_accounts",
        _("A non-clearing participant sells only from its designated accounts (Rule 4104)."),
    )
    DEFAULT_FEE_AGAIN = (
        "default_fee_again",
        _("A refunded default fee is due again if the next day brings no delivery (21.16)."),
    )
    TRADE_CODES = (
        "trade_codes",
        _("A trade may have any trading method or short-sell code of the layout (CCLTN05)."),
    )

    # The tariff.
    FEES_IN_HKD = "fees_in_hkd", _("Every Hong Kong fee is charged in HKD (21.14).")
    FEES_WHEN_DUE = "fees_when_due", _("Instruction and payment fees are debited daily (21.14).")
    WEEKLY_FEE_EPI = "weekly_fee_epi", _("Fees are collected once a week, by an EPI (21.14).")
    EPI_AND_CPI_FEES = (
        "epi_and_cpi_fees",
        _("EPIs and CPIs bear the money settlement fee, as DDIs and DCIs do (21.7)."),
    )
    PORTFOLIO_FEE = (
        "portfolio_fee",
        _("Every participant's China Connect stock bears the portfolio fee (21.5)."),
    )
