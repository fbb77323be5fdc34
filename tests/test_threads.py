"""Work that is shared among threads comes back whole and in order."""

import time

import pytest

from headpond.threads import side_by_side


def test_work_that_is_itself_shared_comes_back_in_order():
    def row(first):
        time.sleep(0.002 * (first % 3))
        return side_by_side(lambda second: (first, second), range(5))

    assert side_by_side(row, range(20)) == [[(first, second) for second in range(5)] for first in range(20)]


@pytest.mark.parametrize("bad", range(4))
def test_an_error_reaches_the_caller_whichever_thread_meets_it(bad):
    def work(item):
        time.sleep(0.002)
        return 1 / (item - bad)

    with pytest.raises(ZeroDivisionError):
        side_by_side(work, range(4))
    assert side_by_side(abs, [-1, -2, -3]) == [1, 2, 3]
