"""The addresses of a market that an attempt does not have."""

#: A trainee logs in to the classroom, not to the market. A rehearsal would start another process.
_CLOSED = (
    *("/admin/", "/login/", "/logout/", "/password/", "/otp/"),
    *("/desk/rehearsals/", "/api/v1/rehearsals/"),
)


def is_closed_in_class(path: str) -> bool:
    return path.startswith(_CLOSED)
