from django.urls import path
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ccass.books.market.models import Alert
from ccass.site import urls


class Bare(APIView):
    """Checks the token, and inserts one row into a table of four columns that has no index."""

    def post(self, request: Request) -> Response:
        text = request.data["reference"]
        row = Alert.objects.create(at=timezone.now(), kind="bare", text=text, acknowledged_by="-")
        return Response({"id": row.pk}, 201)


urlpatterns = [path("api/v1/bare/", Bare.as_view()), *urls.urlpatterns]
