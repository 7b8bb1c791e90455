"""The product's settings, in a throwaway home. `TEST_DATABASE_URL` chooses PostgreSQL."""

import atexit
import os
import shutil
import tempfile

# Never the installation that this shell may be set up for.
for _name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "SECRET_KEY", "GASWORKS_HOSTS"):
    os.environ.pop(_name, None)
for _name in [name for name in os.environ if name.startswith("STRIPE_")]:
    del os.environ[_name]
# Never Stripe itself. Tests of cards put localstripe's address in place of this one.
os.environ["STRIPE_API_URL"] = os.environ["STRIPE_SCRIPT_URL"] = "http://127.0.0.1:0"
os.environ["GASWORKS_HOME"] = _home = tempfile.mkdtemp(prefix="gasworks-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
if _url := os.environ.get("TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = _url

from gasworks.settings import *  # noqa: E402, F403

if not _url:
    # A file, not memory, so that a test can hand a copy to other processes.
    DATABASES["default"]["TEST"] = {"NAME": f"{_home}/test.sqlite3"}  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
