"""A package that only comes with another can vanish in that one's next release."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
SOURCE = ["escortops", "reports", "dispatch", "airports"]
TOOLS = ["tests", "benchmarks"]
# The source imports these only for type checks, and for an optional rival in a benchmark.
OPTIONAL = ["django-stubs-ext", "ortools"]


def imported_by(folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def names(requirements):
    return {re.match(r"[\w.-]+", each)[0].lower().replace("_", "-") for each in requirements}


@pytest.mark.parametrize(
    ("folders", "extra"),
    [(SOURCE, OPTIONAL), (TOOLS, PROJECT["optional-dependencies"]["dev"])],
    ids=["source", "tools"],
)
def test_every_imported_package_is_declared(folders, extra):
    declared, providers = names(PROJECT["dependencies"] + extra), packages_distributions()
    foreign = set(imported_by(folders)) - {*SOURCE, *folders, *sys.stdlib_module_names}

    assert {each for each in foreign if not names(providers.get(each, [])) & declared} == set()
