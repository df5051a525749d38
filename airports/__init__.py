"""The place: airports, roles, layouts, flights, and reading users' files."""

import sys

from airports.core.moves import Moves

sys.meta_path.insert(0, Moves())
