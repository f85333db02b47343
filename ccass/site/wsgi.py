"""For gunicorn, and for `ccass serve`."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from ccass.site.chunks import reading_chunks

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ccass.site.settings")
application = reading_chunks(get_wsgi_application())

if settings.CLASSROOM:
    from ccass.practice.classroom.background import start_background

    start_background()
elif not settings.USE_WORKERS:
    from ccass.operating.timetable.tasks import start_polling
    from ccass.site.caches import start_sweeping

    start_polling()
    start_sweeping()
