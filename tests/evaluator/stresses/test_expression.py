import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from weightfn import InputError
from weightfn.stresses.expression import parse_stress

X, Y = np.array([0.25, 1.5]), np.array([-1.0, 0.5])
leaves = st.one_of(
    st.sampled_from([("x", X), ("y", Y), ("a", 2.0)]), st.floats(0, 99).map(lambda v: (repr(v), v))
)


def combined(inner):
    operators = st.sampled_from([("+", np.add), ("-", np.subtract), ("*", np.multiply)])
    return st.one_of(
        st.builds(lambda p, op, q: (f"({p[0]} {op[0]} {q[0]})", op[1](p[1], q[1])), inner, operators, inner),
        inner.map(lambda p: (f"-cos({p[0]})", -np.cos(p[1]))),
        st.builds(lambda p, q: (f"max({p[0]}, {q[0]})", np.maximum(p[1], q[1])), inner, inner),
    )


@given(st.recursive(leaves, combined, max_leaves=12))
def test_an_expression_has_the_value_of_its_tree(tree):
    np.testing.assert_allclose(parse_stress(tree[0], {"a": 2})(X, Y), tree[1] + 0 * X)


@given(st.one_of(st.text(max_size=30), st.text("xya019.e+-*/^()<=, _[]'j", max_size=12)))
@example("9**9**9**9")
@example("9" * 400)
@example("-" * 1999 + "1")
@example("(" * 900 + "1" + ")" * 900)
def test_any_text_is_a_stress_or_a_one_line_refusal(text):
    try:
        assert parse_stress(text, {"a": 2})(X, Y).shape == X.shape
    except InputError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2*x^2", 2 * X**2),
        ("-x**2", -(X**2)),
        ("0 < x <= 1", [1, 0]),
        ("where(y > 0, pi, 1e2)", [100, np.pi]),
        ("sqrt(-1) < 2", [np.nan] * 2),
    ],
)
def test_meanings(text, expected):
    np.testing.assert_allclose(parse_stress(text, {})(X, Y), expected)


@pytest.mark.parametrize(
    "text",
    [
        "open('x','w')",
        "__import__('os')",
        "x.real",
        "[x]",
        "lambda: 1",
        "z",
        "1,5",
        "sin(x, y)",
        "True",
        "1j",
        "1 # 2",
        "",
        "x+" * 1500 + "1",
    ],
)
def test_only_arithmetic_is_allowed(text):
    with pytest.raises(InputError):
        parse_stress(text, {})
