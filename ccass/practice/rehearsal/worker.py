"""The process that `services` starts for one rehearsal. Its argument is that rehearsal's folder."""

import sys
from pathlib import Path

import django

if __name__ == "__main__":
    django.setup()
    from ccass.practice.rehearsal.running import job_run

    job_run(Path(sys.argv[1]))
