import numpy as np
import pytest

from projects.data.dataset import Dataset
from projects.data.writing import csv_bytes
from projects.tables.delimited import delimited_text


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("values", [[0, -2, 1 / 3, np.nan, 1e22], [np.nan] * 5])
def test_it_writes_what_the_general_writer_does(dated, values):
    days = np.array([-400_000.0, -1, 0, 789, 20_000])
    dataset = Dataset("d", "", "wolbachia", dated, days, days + 6, np.array(values, float), np.arange(5.0))
    assert csv_bytes(dataset).decode() == delimited_text(dataset.table())
