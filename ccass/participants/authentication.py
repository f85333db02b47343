"""Token authentication for `/api/v1/`."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions
from rest_framework.request import Request

from ccass.core.actors import Actor
from ccass.participants.models import User
from ccass.participants.selectors import token_user


class TokenAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Actor] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in {"bearer", "token"}:
            return None
        user = token_user(secret.strip())
        if user is None or not user.is_active:
            raise exceptions.AuthenticationFailed(
                "That token is unknown or revoked, or its user is suspended."
            )
        return user, user.actor

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "Made on the API Tokens screen."}
