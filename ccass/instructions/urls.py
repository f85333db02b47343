from django.urls import path

from ccass.instructions import api, views

screens = [
    path("si/", views.EnquireSI.as_view(), name="si-list"),
    path("si/input/", views.InputSI.as_view(), name="si-input"),
    path("si/change/", views.ChangeableSIs.as_view(), name="si-changeable"),
    path("si/delete/", views.DeletableSIs.as_view(), name="si-deletable"),
    path("si/delete/confirm/", views.DeleteSIs.as_view(), name="si-delete"),
    path("si/counterparty/", views.AllegedSIs.as_view(), name="si-alleged"),
    path("si/counterparty/<slug:alleged>/", views.AnswerSI.as_view(), name="si-answer"),
    path("si/<slug:number>/", views.SIDetails.as_view(), name="si"),
    path("si/<slug:number>/change/", views.ChangeSI.as_view(), name="si-change"),
]

routes = [
    path("instructions/", api.Instructions.as_view()),
    path("instructions/<slug:number>/", api.OneInstruction.as_view()),
    path("counterparty-instructions/", api.CounterpartyInstructions.as_view()),
]
