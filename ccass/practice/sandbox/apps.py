from django.apps import AppConfig


class SandboxConfig(AppConfig):
    name = "ccass.practice.sandbox"

    def ready(self) -> None:
        from ccass.operating.timetable.runner import runs_due  # noqa: PLC0415 - they need the models
        from ccass.practice.sandbox.faults import run_delay  # noqa: PLC0415

        runs_due.connect(run_delay)
