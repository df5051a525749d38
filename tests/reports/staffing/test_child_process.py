import multiprocessing
import os

import pytest

from reports.staffing import steps
from reports.staffing.child_process import NICENESS, ChildProcess
from reports.staffing.curve import CurveSearch
from reports.staffing.search import ignore_progress
from tests.days import line


def test_the_child_process_works_at_low_priority_until_its_progress_callback_objects():
    search = CurveSearch(layout=line(), passengers=5, policy="closest").as_json()
    work = (steps.run_trial, "curve", search, {"escorts": 2, "seed": 0})
    helper, before = ChildProcess(), set(multiprocessing.active_children())

    assert helper.call(*work, progress=ignore_progress) == work[0](*work[1:], ignore_progress)
    (child,) = set(multiprocessing.active_children()) - before
    assert os.getpriority(os.PRIO_PROCESS, child.pid) == NICENESS

    def object_to(share):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        helper.call(*work, progress=object_to)
    assert not child.is_alive()
