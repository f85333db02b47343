"""The product's settings, kept away from any market that the developer has."""

import atexit
import os
import shutil
import tempfile

for name in ("REDIS_URL", "CCASS_DEMO", "CCASS_SANDBOX", "CCASS_PUBLIC_URL", "CCASS_SECRET_KEY"):
    os.environ.pop(name, None)
os.environ["DATABASE_URL"] = os.environ.get("CCASS_TEST_DATABASE_URL", "")
os.environ["CCASS_HOME"] = tempfile.mkdtemp(prefix="ccass-tests-")
atexit.register(shutil.rmtree, os.environ["CCASS_HOME"], ignore_errors=True)

from ccass.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
PATIENCE_SECONDS = 1.0
RATE_LIMIT = 0
WHITENOISE_AUTOREFRESH = True
