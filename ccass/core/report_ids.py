"""Which reports there are, for whom, and of which market."""

from ccass.core.language import _
from ccass.core.words import Word


class ReportId(Word):
    CSESI02 = "CSESI02", _("Intra-day ISI/SI Full List")
    CCLUS01 = "CCLUS01", _("Unmatched SI")
    CSESB01 = "CSESB01", _("Daily Stock Balance")
    CCLSI01 = "CCLSI01", _("SI Activity")
    CCLSI02 = "CCLSI02", _("SI Status")
    CIPSI02 = "CIPSI02", _("ISI Activity")
    CSEAT01 = "CSEAT01", _("ATI and STI Activity")
    CCVTF01 = "CCVTF01", _("Conversion Instruction Activities")
    CCLBI01 = "CCLBI01", _("Batch Input Control")
    CCVTF05 = "CCVTF05", _("Conversion Batch Input Control")
    CSESM01 = "CSESM01", _("Statement of Stock Movement")
    CSESS01 = "CSESS01", _("SSA Statement")
    CSESP04 = "CSESP04", _("Intra-day Settled Position")
    CSESP01 = "CSESP01", _("Settled Position")
    CSEOP01 = "CSEOP01", _("Next Settlement Day Due/Overdue Position")
    CCLTN04 = "CCLTN04", _("Provisional Clearing Statement")
    CCLTN05 = "CCLTN05", _("Final Clearing Statement")
    CCDCM02 = "CCDCM02", _("Multi-counter Settlement Mapping")
    CSEMA08 = "CSEMA08", _("Statement of Money Ledger, evening")
    CSEMS08 = "CSEMS08", _("Statement of Money Ledger, day end")
    CSEMP04 = "CSEMP04", _("Funding Projection")
    CSECP03 = "CSECP03", _("Standing Instruction Maintenance Audit Trail")
    CFIBI01 = "CFIBI01", _("Buy-in Notification")
    CSEFS01 = "CSEFS01", _("Statement of Fees")
    CSEEN01 = "CSEEN01", _("Entitlement Statement")
    CSETF07 = "CSETF07", _("TSF Confirmation")
    CSETF03 = "CSETF03", _("TSF FX Transaction / Stock Release Activity / Status")
    CSEPI03 = "CSEPI03", _("Electronic CHATS Payment Instruction")
    CSEMP03 = "CSEMP03", _("Funding Projection for Designated Bank")
    CSERJ01 = "CSERJ01", _("DDI/DCI/EPI Rejection Listing")
    CRMMG01 = "CRMMG01", _("Marks and Margin Payable")
    CCMDS01 = "CCMDS01", _("Statement of Collateral Account")
    CRMSD04 = "CRMSD04", _("Mainland Settlement Deposit Payable")
    CRMSD09 = "CRMSD09", _("Intra-day Mainland Settlement Deposit Payable")
    CRMGF03 = "CRMGF03", _("Mainland Security Deposit Payable")
    CCMIA14 = "CCMIA14", _("Quarterly Interest on Mainland Deposits")
    CSEAS07 = "CSEAS07", _("Sellable Balance Adjustment Audit Trail")


#: Designated banks get these, and no others.
FOR_BANKS = (ReportId.CSEPI03, ReportId.CSEMP03, ReportId.CSERJ01)
#: Only China Connect Clearing Participants get these.
FOR_CONNECT = (ReportId.CRMSD04, ReportId.CRMSD09, ReportId.CRMGF03, ReportId.CCMIA14)
#: These have one edition for all markets. Any other has one for each market of its run.
OF_EVERY_MARKET = frozenset(
    {
        *FOR_BANKS,
        *(ReportId.CSEMA08, ReportId.CSEMS08, ReportId.CSEMP04, ReportId.CSECP03),
        *(ReportId.CSEFS01, ReportId.CSEEN01, ReportId.CSESS01, ReportId.CRMMG01, ReportId.CCMDS01),
    }
)
