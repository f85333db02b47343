from django.urls import path

from ccass.participants import views

screens = [
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("tokens/", views.Tokens.as_view(), name="tokens"),
    path("tokens/new/", views.NewToken.as_view(), name="token-new"),
    path("tokens/revoke/", views.RevokeTokens.as_view(), name="token-revoke"),
]
