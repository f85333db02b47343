"""The session engine of a classroom, since a log-in belongs to no one market."""

from django.contrib.sessions.backends import db

from ccass.practice.classroom.models import Session


class SessionStore(db.SessionStore):
    @classmethod
    def get_model_class(cls) -> type[Session]:
        return Session
