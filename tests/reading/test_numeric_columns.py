import hashlib
import io

import numpy as np
import pytest

import weightfn as wf
from weightfn.reading.tables.numeric import read_columns, read_lines


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n3.25",
        "1,5\n-2\n3,25",
        "load\n1,5\n-2,0\n3,25",
        "Test 4\n\nTime (s);Load\n0;1,5\n1;-2\n2;3,25",
        "when,load\n12:00:01,1.5\n12:00:02,-2\n12:00:03,3.25",
        "# loads\n0 1.5\n1 -2\n2 3.25\n",
    ],
)
def test_a_table_may_have_one_column(text):
    columns = read_columns(io.StringIO(text), least=1)
    np.testing.assert_array_equal(columns.values(columns.numeric[-1]), [1.5, -2, 3.25])


def test_one_number_or_two_is_asked():
    with pytest.raises(wf.InputError, match="--decimal"):
        read_columns(io.StringIO("1,5\n2,5"), least=1)
    assert read_columns(io.StringIO("1,5\n2,5"), least=1, decimal="point").numeric == [0, 1]


def test_lines_may_differ_in_length(tmp_path):
    (path := tmp_path / "rates.txt").write_bytes(content := b"# rates\n0.0 0.5\n\n1e-9 2.0 1.5\n")
    lines, files = read_lines(path)
    assert [line.values.tolist() for line in lines if not line.is_comment] == [[0, 0.5], [1e-9, 2, 1.5]]
    assert files == ((str(path), hashlib.sha256(content).hexdigest()),)
