"""`python -m evenbolt`."""

import sys

from evenbolt.cli import main

sys.exit(main())
