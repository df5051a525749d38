"""The product's settings, for servers that log what each shortcut saves."""

from benchmarks.load.shortcuts import log_queries
from escortops.settings import *  # noqa: F403
from escortops.settings import DATA_DIR

log_queries(DATA_DIR.parent)
