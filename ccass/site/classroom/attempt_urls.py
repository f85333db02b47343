"""The addresses of an attempt's market, each of which follows the attempt's own."""

from django.urls import path

from ccass.practice.classroom.views import attempt
from ccass.practice.exercises import api, views
from ccass.site import urls

urlpatterns = [
    path("exercise/", views.Brief.as_view(), name="exercise"),
    path("exercise/role/", attempt.ChangeRole.as_view(), name="exercise-role"),
    path("exercise/time/", attempt.TimeLeft.as_view(), name="exercise-time"),
    path("exercise/hand-in/", attempt.HandIn.as_view(), name="exercise-hand-in"),
    path("exercise/restart/", attempt.StartAgain.as_view(), name="exercise-restart"),
    path("exercise/debrief/", attempt.Debrief.as_view(), name="exercise-debrief"),
    path("api/v1/exercise/", api.Brief.as_view()),
    path("api/v1/exercise/answers/", api.Answer.as_view()),
    *urls.urlpatterns,
]

handler400, handler404, handler500 = urls.handler400, urls.handler404, urls.handler500
