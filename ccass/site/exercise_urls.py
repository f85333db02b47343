"""An exercise's market has these addresses, besides those of any market."""

from django.urls import path

from ccass.practice.exercises import api, views
from ccass.site import urls

urlpatterns = [
    path("exercise/", views.Brief.as_view(), name="exercise"),
    path("exercise/restart/", views.StartAgain.as_view(), name="exercise-restart"),
    path("api/v1/exercise/", api.Brief.as_view()),
    path("api/v1/exercise/answers/", api.Answer.as_view()),
    path("api/v1/exercise/restart/", api.StartAgain.as_view()),
    *urls.urlpatterns,
]

handler400, handler404, handler500 = urls.handler400, urls.handler404, urls.handler500
