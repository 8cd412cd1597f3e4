"""A conjecture gets no wrong answer: it sees only its generator's class, and its mistakes are named."""

import warnings
from functools import partial
from random import Random

import numpy as np
import pytest
from hypothesis import strategies as st

import exacthcb as hcb
from exacthcb.sampling import generators, strategies
from exacthcb.sampling.choices import Chooser
from exacthcb.verify import check_conjecture

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def image(rng, **options):
    return hcb.from_image([[rng.randrange(12) for _ in range(4)] for _ in range(3)], **options)


def numpy_image(rng):
    return hcb.from_image(np.random.default_rng(rng.randrange(2**32)).integers(0, 12, (3, 4)))


IMAGES = st.lists(st.lists(st.integers(0, 11), min_size=4, max_size=4), min_size=3, max_size=3).map(
    hcb.from_image
)


def pixels(f, dim):
    """By the corners of the cells of this dimension, and with no help from the package's own recognition."""
    cells = {tuple(a if dim == 0 else a[0] for a in cell.axes): f.value(cell) for cell in f.simplices(dim)}
    rows, columns = (1 + max(axis) for axis in zip(*cells, strict=True))
    return [[cells[i, j] for j in range(columns)] for i in range(rows)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("generator", "options"),
    [
        (image, {}),
        (numpy_image, {}),
        (IMAGES, {}),
        (partial(image, pixels="vertices"), {"pixels": "vertices"}),
        (partial(image, periodic=[False, True]), {"periodic": [False, True]}),
    ],
)
def test_images_stay_images(generator, options):
    dim = 0 if "pixels" in options else 2

    def within(factor, f, g):
        a, b = pixels(f, dim), pixels(g, dim)
        if (f, g) != (hcb.from_image(a, **options), hcb.from_image(b, **options)):
            pytest.fail("this is no image")
        change = abs(np.array(a) - np.array(b)).max()
        return hcb.bottleneck_distance(hcb.harmonic_barcode(f), hcb.harmonic_barcode(g)) <= factor * change

    assert check_conjecture(partial(within, 1), 10, generator=generator).summary() == "held on 10 instances"
    found = check_conjecture(partial(within, 0), 10, generator=generator).counterexample
    assert np.size(pixels(found.filtration, dim)) < 12 and "# an image of" in str(found)


def even_ring(rng):
    """A class that the package cannot know: a ring whose edges enter at even times, one of them heavy."""
    size = rng.randint(4, 9)
    edges = [((i, (i + 1) % size), 2 * rng.randint(1, 30)) for i in range(size)]
    return hcb.Filtration([*(((i,), 0) for i in range(size)), *edges], weights={(0, 1): 5})


def is_even_ring(f):
    return (
        f.count(0) == f.count(1) >= 4
        and hcb.betti_number(f, 1) == 1
        and f.weights == {(0, 1): 5}
        and not any(v % 2 for v in f.values)
    )


def test_any_class_is_kept():
    assert (
        check_conjecture(lambda f, g: is_even_ring(g) and f != g, 30, generator=even_ring).summary()
        == "held on 30 instances"
    )
    found = check_conjecture(
        lambda f: f.values[-1] < 30 and is_even_ring(f), 10, generator=even_ring
    ).counterexample
    assert (
        is_even_ring(found.filtration)
        and len(found.filtration) == 8
        and found.filtration.values == (0, 2, 30)
    )


def test_a_generator_with_no_partners_is_not_given_false_ones():
    with pytest.warns(UserWarning, match="let it return pairs"):
        result = check_conjecture(lambda f, g: False, 3, generator=lambda rng: hcb.example("book"))
    assert result.verdict == "vacuous"


def test_a_chooser_is_a_random_that_keeps_a_record():
    def draws(rng):
        pool = list(range(30))
        rng.shuffle(pool)
        return (
            pool,
            rng.sample(range(10**6), 3),
            rng.randint(3, 9),
            rng.gauss(),
            rng.choices("abc", k=4),
            rng.randbytes(2),
        )

    chooser = Chooser("a")
    assert draws(chooser) == draws(Random("a")) == draws(Chooser("b", chooser.made)) != draws(Chooser("b"))


@pytest.mark.parametrize(
    "answer",
    [
        lambda f: (False for _ in f),
        lambda f: [False],
        len,
        lambda f: "False",
        lambda f: np.array([True, False]),
    ],
)
def test_a_result_that_is_no_truth_value_is_an_error(answer):
    with pytest.raises(hcb.WrongTypeError, match="returns True, False or None"):
        check_conjecture(answer, 2)


def test_numpy_has_truth_values():
    assert [check_conjecture(lambda f, x=x: np.bool_(x), 2).verdict for x in (True, False)] == [
        "holds",
        "refuted",
    ]


def asserting(f):
    assert len(f) >= 0


def test_a_function_that_cannot_fail_gets_a_warning():
    def forgetful(f):
        hcb.verify.assume(len(f))
        all(bar.length > 9 for bar in hcb.harmonic_barcode(f))

    with pytest.warns(UserWarning, match="neither asserts nor returns"):
        check_conjecture(forgetful, 2)
    for fine in (asserting, lambda f: asserting(f), lambda f: np.testing.assert_equal(1, 1), lambda f: True):
        with warnings.catch_warnings(action="error"):
            assert check_conjecture(fine, 2).summary() == "held on 2 instances"


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_shows_its_filtration_shrunk(jobs):
    with pytest.raises(KeyError) as raised:
        check_conjecture(lambda f: {0: True, 1: True}[max(f.dimension, 0)], 30, jobs=jobs)
    found = raised.value.counterexample
    assert len(found.filtration) == 7 and raised.value.__notes__ == [str(found).rstrip()]


def test_an_empty_counterexample_says_that_it_is_empty():
    with pytest.raises(ZeroDivisionError) as raised:
        check_conjecture(lambda f: len(f) / 0, 3)
    assert str(raised.value.counterexample).endswith("\n# the empty filtration\n")


def test_degree_2_on_the_default_generators():
    def as_many(f):
        return sum(bar.death == float("inf") for bar in hcb.harmonic_barcode(f, 2)) == hcb.betti_number(f, 2)

    assert check_conjecture(as_many, 20).summary() == "held on 20 instances"
    assert (
        check_conjecture(as_many, 3, generator=partial(generators.point_cloud, max_degree=2)).instances == 3
    )


def test_our_own_strategies_keep_their_class():
    result = check_conjecture(
        lambda f, g: generators.is_lower_star(g) and f.dimension < 2, 5, generator=strategies.lower_star()
    )
    assert len(result.counterexample.filtration) == 7


def own_cloud(rng):
    return hcb.rips_from_points(rng.sample(generators.RING, 7))


@pytest.mark.parametrize("generator", [generators.point_cloud, own_cloud])
def test_a_cloud_is_printed_as_its_points(generator):
    found = check_conjecture(lambda f: not hcb.harmonic_barcode(f, 1), 40, generator=generator).counterexample
    assert len(str(found).splitlines()) == 6 and hcb.parse_filtration(str(found)) == found.filtration
    assert generator is not own_cloud or set(map(tuple, found.filtration.coordinates.values())) <= set(
        generators.RING
    )
