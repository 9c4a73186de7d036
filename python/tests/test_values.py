"""What crosses, and in which forms."""

from collections import namedtuple
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType, SimpleNamespace
from typing import Any

import lambdac
import pytest

TYPES = """
    pub type Shape = Dot | Line Nat String;
    pub type Size = Small | Large;
    pub type Tree = Tree (List Tree);
    pub opaque type Email = Email String;
    type Email as String with {
      read = λtext. if string.contains "@" text then Ok (Email text) else Err "is no address",
      write = λ(Email text). text,
    };
"""
Pair = namedtuple("Pair", "a b")


@dataclass
class Item:
    a: int
    other: str = ""


@dataclass
class Priced:
    price: int
    name: str


def echo(ty: str) -> Any:
    return lambdac.loads(f"{TYPES} pub let echo (x: {ty}) = x").echo


@pytest.mark.parametrize(
    ("ty", "value"),
    [
        ("List Int", [0, -1, 2**62, -(2**63), 2**64, -(3**10_000)]),
        ("(Float, Bool, String, Unit)", (-0.5, True, "λ\0", None)),
        ("List Rational", [Fraction(-1, 3), Fraction(7), Fraction(10**40 + 1, 3**90)]),
        ("List Date", [date.min, date(2024, 2, 29), date.max]),
        ("Dict (Size, Date) (Set Rational)", {("Small", date(2025, 1, 1)): {Fraction(1, 2)}}),
        ("Dict (List Nat) (Set {a: Nat})", [([1], [{"a": 2}])]),
        ("Dict (List Nat) Nat", []),
        ("Array (Option Email)", ["a@b", None]),
        ("List Shape", [{"tag": "Dot"}, {"tag": "Line", "_0": 1, "_1": "a"}]),
        ("Option Unit", {"tag": "Some", "_0": None}),
        ("json.Value", {"a": [None, True, 1, Fraction(1, 2), "x", {}]}),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_a_value_comes_back_the_same(ty: str, value: object) -> None:
    result = echo(ty)(value)
    assert result == value and type(result) is type(value)


@pytest.mark.parametrize(
    ("ty", "given", "expected"),
    [
        ("List Rational", [0.1, Decimal("-1.5E+3"), 2, "1/3"], [Fraction(1, 10), -1500, 2, Fraction(1, 3)]),
        ("(Date, Nat, Float)", ["2025-08-20", 8.0, 2], (date(2025, 8, 20), 8, 2.0)),
        ("List {a: Nat, b: Option Nat}", (Item(1), Pair(2, 3)), [{"a": 1, "b": None}, {"a": 2, "b": 3}]),
        ("Dict String Nat", MappingProxyType({"a": 1}), {"a": 1}),
        ("{a: Nat, count: Option Nat}", Pair(2, 3), {"a": 2, "count": None}),
        ("Set Nat", frozenset([1]), {1}),
        ("Shape", SimpleNamespace(tag="Line", _0=1, _1="a"), {"tag": "Line", "_0": 1, "_1": "a"}),
    ],
)
def test_other_forms_go_in(ty: str, given: object, expected: object) -> None:
    assert echo(ty)(given) == expected


@pytest.mark.parametrize(
    ("ty", "given", "message"),
    [
        ("Nat", True, "must be a whole number from 0, but is true"),
        ("Nat", -(2**70), "must be a whole number from 0, but is -1180591620717411303424"),
        ("Rational", float("nan"), "must be a number, but is NaN"),
        ("Rational", Decimal("1E+999999"), "must be a number, but is 1E+999999"),
        ("String", "\ud800", "has a lone surrogate"),
        ("String", b"a", "must be a string, but is of the class bytes"),
        ("Date", datetime(2025, 1, 1), "must be a string, but is of the class datetime"),
        ("List Nat", {1}, "must be an array, but is of the class set"),
        ("Dict String Nat", {1: 1}, "has a key that must be a string, but is 1"),
        ("{a: Option Nat}", b"a", "must be an object, but is of the class bytes"),
        ("{a: Option Nat}", echo, "must be an object, but is of the class function"),
        ("Email", "nobody", "is no address"),
        ("Nat -> Nat", 1, "must be a function of the type Nat -> Nat, but is 1"),
    ],
    ids=lambda given: ascii(given) if isinstance(given, str) else "",
)
def test_a_wrong_argument_is_a_type_error(ty: str, given: object, message: str) -> None:
    with pytest.raises(TypeError) as caught:
        echo(ty)(given)
    assert str(caught.value) == f"echo: argument 1 (x) {message}"


def test_a_type_error_lists_all_the_problems() -> None:
    with pytest.raises(TypeError, match=r"^echo: argument 1 \(x\), at \.lines\[1\]\.price, must be a n") as caught:
        echo("{lines: List {price: Rational}, to: Email}")({"To": "a@b", "lines": [{"price": 1}, {"price": True}]})
    assert vars(caught.value)["problems"] == [
        {"path": "lines[1].price", "message": "must be a number, but is true"},
        {"path": "to", "message": 'must be a string, but is missing; is "To" meant?'},
    ]


def test_own_values_pass_under_type_variables() -> None:
    rules = lambdac.loads("""
        pub let first xs = head xs;
        pub let members xs = set.of_list xs;
        pub let sorted xs = sort xs;
        pub let greet name = "Hello \\(name)";
        pub let raised (item: {price: Nat | 'r}) = {item with price = item.price + 1};
    """)
    thing = object()
    assert rules.first([thing]) == {"tag": "Some", "_0": thing}
    assert rules.raised({"price": 1, "thing": thing}) == {"price": 2, "thing": thing}
    assert rules.members(["a", (1, None), "a"]) == {"a", (1, None)}
    assert rules.members([[1], [1]]) == [[1]]
    assert rules.raised(Priced(1, "nut")) == {"price": 2, "name": "nut"}
    assert [rules.greet(name) for name in ("Ann", 5, thing)] == ["Hello Ann", "Hello 5", "Hello <object>"]
    numbers: list[Any] = [3, 1.5, Fraction(2), float("inf"), -(2**70), 1.0]
    assert [(one, type(one)) for one in rules.sorted(numbers)] == [(one, type(one)) for one in sorted(numbers)]
    assert rules.members([1.0, 1]) == {1}
    assert [type(member) for member in rules.members([1, True])] == [bool, int]
    with pytest.raises(TypeError, match="must be plain data, but is of the class object"):
        rules.members([thing])


def test_any_depth_crosses_and_a_cycle_does_not() -> None:
    same = echo("Tree")
    tree: Any = {"tag": "Tree", "_0": []}
    for _ in range(20_000):
        tree = {"tag": "Tree", "_0": [tree]}
    copy, depth = same(tree), 0
    while copy["_0"]:
        copy, depth = copy["_0"][0], depth + 1
    assert depth == 20_000
    copy["_0"] += [copy, copy]
    with pytest.raises(TypeError, match="contains itself"):
        same(copy)


def test_a_function_that_is_written_without_parameters_is_called() -> None:
    rules = lambdac.loads("pub let next = { var n = 0; λ(). { n <- n + 1; n } }")
    assert [rules.next(), rules.next()] == [1, 2]


def test_a_key_whose_type_recurs_is_not_hashed() -> None:
    rules = lambdac.loads("""
        pub type T = Z | S T;
        type T as Option (T, Nat) with {read = λ_. Ok Z, write = λt. match t with | Z -> None | S u -> Some (u, 0) end};
        pub let keys = set.of_list [S (S Z)];
    """)
    assert rules.keys == [((None, 0), 0)]


def test_a_handle_is_for_its_own_module_and_type() -> None:
    text = """
        pub opaque type Table = Table (Dict String Nat);
        pub let table entries = Table entries;
        pub let get key (Table entries) = dict.get key entries;
        pub let limits = [1, 2];
    """
    rules, other = lambdac.loads(text), lambdac.loads(text)
    table = rules.table({"a": 1})
    assert isinstance(table, lambdac.Handle) and rules.get("a", table) == 1
    with pytest.raises(TypeError, match="but is a handle of another instance"):
        other.get("a", table)
    rules.limits.clear()
    assert rules.limits == [1, 2] and dir(rules) == ["get", "limits", "table"] and not hasattr(rules, "tables")


def test_a_handle_decides_a_type_variable() -> None:
    rules = lambdac.loads("""
        pub opaque type Box 'a = Box 'a;
        pub let box x = Box x;
        pub let price (x: Rational) = Box x;
        pub let swap x (Box old) = Box (if true then x else old);
        pub let open (Box x) = x;
        pub let total (Box xs: Box (List Rational)) = sum xs;
        pub let line x = json.encode x;
    """)
    assert rules.open(rules.swap("1/3", rules.price(1))) == Fraction(1, 3)
    assert rules.total(rules.box([Fraction(1, 3), 1])) == Fraction(4, 3)
    with pytest.raises(TypeError, match="a part of it must be a number, but is true"):
        rules.total(rules.box([True]))
    with pytest.raises(AttributeError, match="it is generic in `data`"):
        rules.line(1)
