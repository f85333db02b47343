from ccass.channels.swift import api, listings, views
from ccass.channels.swift.corporate.asking import WANTED, corporate_messages_set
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
        Page("swift/inbound/<slug:message>/", views.Details, "swift-message"),
    ),
    routes={
        "swift/inbound/": api.InboundMessages,
        "swift/inbound.fin": api.InboundFile,
        "swift/outbound.fin": api.OutboundFile,
    },
)
