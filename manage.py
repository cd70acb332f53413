#!/usr/bin/env python
"""Django's own commands, on the settings that `fairroute serve` would use."""

import os
import sys

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "fairroute.settings"
    execute_from_command_line(sys.argv)
