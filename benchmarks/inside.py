"""Calls a module's `main`, with whole numbers, inside the installation of this environment."""

import os
import sys
from importlib import import_module

import django

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "gasworks.settings"
    django.setup()
    import_module(sys.argv[1]).main(*map(int, sys.argv[2:]))
