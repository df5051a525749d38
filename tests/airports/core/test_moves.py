import subprocess
import sys
from importlib import import_module, resources
from pkgutil import resolve_name

import pytest

from airports.core.moves import MODULES, NAMES


@pytest.mark.filterwarnings("ignore:.* has moved to :DeprecationWarning")
@pytest.mark.parametrize("old", MODULES)
def test_a_moved_module_is_the_same_module_under_its_old_name_with_a_warning(old):
    sys.modules.pop(old, None)
    with pytest.warns(DeprecationWarning, match=f"{old} has moved to {MODULES[old]}"):
        assert import_module(old) is import_module(MODULES[old])


@pytest.mark.parametrize(("module", "name"), [(m, name) for m in NAMES for name in NAMES[m]])
def test_a_moved_name_is_the_same_thing_under_its_old_name_with_a_warning(module, name):
    with pytest.warns(DeprecationWarning, match=f"{module}.{name} has moved"):
        assert getattr(import_module(module), name) is resolve_name(NAMES[module][name])


def test_a_package_with_moved_names_still_lists_its_files():
    assert resources.files("dispatch.planner").joinpath("plan.py").is_file()


def test_what_never_existed_is_still_an_import_error():
    with pytest.raises(ImportError):
        from airports.services import nothing  # noqa: F401


def test_the_warning_names_the_line_that_imports_and_needs_no_django():
    program = "import sys; from airports.walking import Walks; print('django' in sys.modules)"
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ran.stdout == "False\n"
    assert ran.stderr.startswith("<string>:1: DeprecationWarning: airports.walking has moved")


def test_a_star_import_brings_old_names_and_new():
    found = {}
    with pytest.warns(DeprecationWarning, match="Link has moved"):
        exec("from airports.rules.walking import *", found)

    assert {"Link", "Edge", "Walks"} <= found.keys()
