"""Where exercises' files are. The settings use this, so it uses nothing of Django's."""

import hashlib
from pathlib import Path

_SHIPPED = Path(__file__).resolve().parent / "shipped"


def shipped() -> dict[str, Path]:
    """Return the shipped exercises by name, in the teaching order of their files' numbers."""
    files = sorted(_SHIPPED.glob("*.yaml"), key=lambda file: int(file.stem.partition("-")[0]))
    return {file.stem.partition("-")[2]: file for file in files}


def locate(name_or_file: str) -> Path | None:
    file = Path(name_or_file)
    return shipped().get(name_or_file) or (file.resolve() if file.is_file() else None)


def folder_of(file: Path) -> str:
    """Name the folder of an exercise's market. Files of one name in two places get two folders."""
    if name := next((name for name, each in shipped().items() if each == file), None):
        return name
    return f"{file.stem[:40]}-{hashlib.sha256(bytes(file)).hexdigest()[:8]}"
