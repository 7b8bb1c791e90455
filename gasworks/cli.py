"""The `gasworks` command."""

import gc
import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from common.garbage import collector_paused
from gasworks.logs import log_crash


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "gasworks.settings"
    sys.excepthook = log_crash
    try:
        with collector_paused():
            django.setup()  # A bad setting is reported plainly, here.
            gc.freeze()  # What is loaded by now lives to the end.
        execute_from_command_line(["gasworks", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(f"Gasworks is not set up correctly: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Whatever was finished is kept; run the command again to carry on.")
    except BrokenPipeError:
        # The reader, such as `head`, has gone. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
