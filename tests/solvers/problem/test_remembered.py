import numpy as np

from solvers.problem.remembered import Remembered


def test_large_starts_push_the_oldest_out():
    kept, computed = Remembered(), []
    for key in (1, 2, 1, 3, 2, 1):
        kept.get(key, lambda key=key: computed.append(key) or np.zeros(800_000))
    assert computed == [1, 2, 3, 1]
