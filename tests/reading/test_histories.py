"""Load histories and counted cycles, as people save them."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import weightfn as wf


def read(text, **options):
    return wf.read_history(io.BytesIO(text.encode()), **options)


@given(
    st.lists(st.integers(-99, 99).map(lambda n: n / 4), min_size=4, max_size=20),
    st.sampled_from(["", "load", "time,load", "Time (s);Load", "time\tload"]),
)
def test_a_history_is_read_whole(values, header):
    between = next((mark for mark in ",;\t" if mark in header), "")
    rows = [f"{time}{between}{value}" if between else str(value) for time, value in enumerate(values)]
    assert read("\n".join([header, *rows])).values.ravel().tolist() == values


@pytest.mark.parametrize("text", ["max,min,count\n1,0.1,10\n0.8,0.2,5\n", "1 2\n1 0.1 10\n0.8 0.2 5\n"])
def test_counted_cycles(text):
    history = read(text)
    assert (history.counted, history.values.tolist()) == (True, [[1, 0.1, 10], [0.8, 0.2, 5]])


@pytest.mark.parametrize(
    "text",
    [
        "time,load\n0,n/a\n1,1\n2,0.2\n3,0.8\n",
        "time,load\n0,\n1,1\n2,0.2\n3,0.8\n",
        "time,load\n0,0\n1,1\n2,#DIV/0!\n3,0.8\n",
        "time,load\n0,\n1,\n2,\n",
        "time\n0\n1\n2\n",
        "max,min,count\nn/a,0.1,10\n0.8,0.2,5\n0.7,0.2,5\n",
        "max,min,count\n1,0.1,\n0.8,0.2,\n",
    ],
)
def test_no_other_column_stands_in_for_a_faulty_one(text):
    with pytest.raises(wf.InputError):
        read(text)
