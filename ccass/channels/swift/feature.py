from ccass.channels.swift import api, listings, views
from ccass.channels.swift.corporate.asking import WANTED, corporate_messages_set
from ccass.channels.swift.models import Subscription
from ccass.channels.swift.statements.sending import statements_send
from ccass.channels.swift.subscribing import CHOICE, statement_messages_set
from ccass.core.actors import Right
from ccass.core.language import _
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.functions import Enquiry, MenuHeading, Page
from ccass.foundation.declarations.inputs import Input

FEATURE = Feature(
    headings=(MenuHeading("SW", "SWIFT", 70),),
    functions=(
        Page("swift/send/", views.Send, "swift-send", "SW1"),
        Page("swift/inbound/", views.InboundMessages, "swift-inbound", "SW2"),
        Enquiry("swift/outbound/", views.OutboundMessages, "swift-outbound", "SW3"),
        Input(
            name="swift-corporate",
            code="SW4",
            title=_("Corporate Action Messages"),
            lead=_(
                "A firm that asks gets an MT564 for each announcement and entitlement, and an "
                "MT566 for each payment. It can instruct by MT565, which an MT567 answers."
            ),
            right=NomineeRight.INSTRUCT,
            layout=WANTED,
            service=corporate_messages_set,
            screen="swift/corporate-actions/",
            view=views.CorporateMessages,
            columns=listings.CORPORATE_SERVICES.columns,
            success=_("Your choice was saved."),
            result="swift-outbound",
            route="swift/corporate-actions/",
            schema="SwiftCorporateChoice",
            listing=listings.CORPORATE_SERVICES,
            step="corporate_messages",
        ),
        Input(
            name="swift-statements",
            code="SW5",
            title=_("Statement and Allegement Messages"),
            lead=_(
                "Choose the messages that your firm gets from now on. This replaces your last "
                "choice, and messages that you already have stay as they are."
            ),
            right=Right.SI_OPTIONS,
            layout=CHOICE,
            service=statement_messages_set,
            screen="swift/statements/",
            view=views.StatementMessages,
            columns=listings.SUBSCRIPTIONS.columns,
            success=_("Your choice was saved."),
            result="swift-outbound",
            route="swift/statements/",
            schema="SwiftStatementChoice",
            listing=listings.SUBSCRIPTIONS,
            step="statement_messages",
        ),
        Page("swift/inbound/<slug:message>/", views.Details, "swift-message"),
    ),
    histories=(Subscription,),
    after_reports={Subscription: statements_send},
    routes={
        "swift/inbound/": api.InboundMessages,
        "swift/inbound.fin": api.InboundFile,
        "swift/outbound.fin": api.OutboundFile,
    },
)
