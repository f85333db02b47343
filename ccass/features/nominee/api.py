from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.features.nominee import announcement_listings, instruction_listings
from ccass.features.nominee.layouts import ANY_INSTRUCTION, CHANGE, INSTRUCTIONS
from ccass.features.nominee.services import instructing
from ccass.features.nominee.services.announcing import announcement_change
from ccass.features.nominee.words import NomineeRight
from ccass.foundation.terminal.api.routes import DetailRoute
from ccass.foundation.terminal.api.serializers import input_serializer


class OperatorAnnouncement(DetailRoute):
    """One announcement. For the operator."""

    listing = announcement_listings.OPERATORS

    @extend_schema(request=input_serializer("AnnouncementChange", CHANGE))
    def patch(self, request: Request, announcement: str) -> Response:
        """Change it, until its shareholding date ends. Omitted fields keep their values."""
        record = self.record(CHANGE, self.listing.right, partial=True)
        announcement_change(actor=self.actor, number=announcement, record=record)
        return self.one(announcement)


class OneInstruction(DetailRoute):
    """One of your elections, subscriptions or votes."""

    listing = instruction_listings.INSTRUCTIONS

    @extend_schema(request=input_serializer("CorporateInstructionChange", ANY_INSTRUCTION))
    def patch(self, request: Request, instruction: str) -> Response:
        """Change the fields of its kind. Omitted fields keep their values."""
        self.actor.require(NomineeRight.INSTRUCT)
        layout = INSTRUCTIONS[instructing.changeable(self.actor, instruction).kind]
        record = self.record(layout.without("announcement"), NomineeRight.INSTRUCT, partial=True)
        instructing.instruction_change(actor=self.actor, number=instruction, record=record)
        return self.one(instruction)
