import numpy as np
import pandas as pd
import pytest

from lmtools._validation import as_batch


@pytest.mark.parametrize(
    "x",
    [[1, 2, 4], np.array([1, 2, 4]), pd.Series([1, 2, 4], dtype="Int64"), pd.DataFrame([1, 2, 4])],
)
def test_one_series_in_any_container(x):
    batch, single = as_batch(x)
    assert (batch.tolist(), batch.dtype, single) == ([[1, 2, 4]], np.float64, True)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, np.nan, 3], r"missing \(NaN\) at position 1"),
        ([1, None, 3], "missing"),
        (pd.Series([1, 2, None], dtype="Int64"), "missing .* position 2"),
        (np.ma.masked_equal([1, 9, 3], 9), "missing .* position 1"),
        ([[1, 2], [3, np.inf]], "infinite at position 1 of row 1"),
        ([[1, 2], [3, 3]], "row 1 of the batch is constant"),
        ([], "too short"),
        (np.arange(9).reshape(9, 1), "transpose"),
        (["1", "2"], "real numbers"),
        ([1j, 2], "real numbers"),
        ([[1, 2], [3]], "rows of one length"),
        (pd.DataFrame({"a": [1, 2], "b": [3, 5]}), "2 columns"),
    ],
)
def test_bad_input_names_its_cause(x, message):
    with pytest.raises(ValueError, match=message):
        as_batch(x)
