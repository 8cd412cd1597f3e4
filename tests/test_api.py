"""The edges of the API: wrong types, read-only bars, copies of skeletons, and limits."""

import inspect
from fractions import Fraction

import pytest

import exacthcb as hcb

BOOK, SQUARE = hcb.example("book"), [(0, 0), (1, 0), (1, 1), (0, 1)]
CYCLE, BARS = hcb.boundary([1, 2, 3]), hcb.harmonic_barcode(BOOK, 1)
RIGHT = {"filtration": BOOK, "first": BOOK, "second": BOOK, "cycle": CYCLE, "chain": CYCLE, "barcode": BARS}
RIGHT |= {"dim": 1, "born": 9, "until": 10, "a": 9, "weight": 1, "bars": BARS, "path": "out.txt"}


def required(function):
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.default is p.empty and p.kind is p.POSITIONAL_OR_KEYWORD]


FUNCTIONS = [
    function
    for module in (hcb, hcb.verify, hcb.validate, hcb.teaching)
    for name in module.__all__
    if inspect.isfunction(function := getattr(module, name))
    and required(function)[:1] in (["filtration"], ["first"], ["barcode"])
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_wrong_type_gets_our_own_error(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for wrong in set(required(function)) & {"filtration", "first", "second", "cycle", "chain", "barcode"}:
        with pytest.raises(hcb.InputError):
            function(*(SQUARE if name == wrong else RIGHT[name] for name in required(function)))


def test_the_error_names_what_was_expected():
    with pytest.raises(hcb.WrongTypeError, match="Chain"):
        hcb.span(BOOK, BARS[0])


def test_a_bar_is_hashable_and_so_read_only():
    assert len({*BARS, *hcb.harmonic_barcode(BOOK, 1)}) == 4
    with pytest.raises(AttributeError):
        BARS[0].death = 0


def test_a_copy_of_a_skeleton_is_one():
    copy = hcb.Filtration(hcb.rips_from_points(SQUARE))
    assert copy.max_degree == 1 and hcb.harmonic_barcode(copy).dims == (0, 1)


def test_a_root_can_be_rounded():
    assert round(hcb.sqrt(2), 3) == Fraction(1414, 1000) and round(hcb.sqrt(3)) == 2


@pytest.mark.parametrize(
    "function", [hcb.cycles, hcb.laplacian, hcb.boundary_matrix, hcb.harmonic_space, hcb.validate.certificate]
)
def test_a_users_limits_reach_the_check(function):
    with pytest.raises(hcb.LimitError):
        function(hcb.example("book"), 1, limits=hcb.Limits(max_memory=1, max_work=1))
