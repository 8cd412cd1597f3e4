"""Enumerations, pairs, tight bounds, and what a result says of itself."""

import math
import pickle
import subprocess
import sys
from fractions import Fraction as F
from itertools import combinations, permutations

import pytest
from helpers import run, tool

import exacthcb as hcb
from exacthcb import reference, verify
from exacthcb.sampling import generators, orders
from exacthcb.teaching import explain_counterexample
from exacthcb.verify import check_conjecture, find_pair


def keeps_faces_first(order):
    return all(face in order[:i] for i, s in enumerate(order) for face in combinations(s, len(s) - 1) if face)


def words(result):
    return " ".join(str(result).split())


def ordinary_determines_harmonic(f, g):
    verify.assume(hcb.persistence_barcode(f).triples() == hcb.persistence_barcode(g).triples())
    return hcb.harmonic_barcode(f).triples() == hcb.harmonic_barcode(g).triples()


def test_the_second_filtration_is_enumerated_too():
    result = check_conjecture(ordinary_determines_harmonic, exhaustive=7)
    assert len(result.counterexample.filtration) == 4 and "smallest failure among these has 4" in words(
        result
    )
    held = check_conjecture(ordinary_determines_harmonic, exhaustive=3)
    assert held.verdict == "holds" and "For each, every order of the same complex" in words(held)


def test_the_pairs_are_those_of_all_permutations_and_the_rest_is_said_to_be_sampled():
    seen = []
    result = check_conjecture(lambda f, g: not seen.append((f, g)), exhaustive=5, pairs_up_to=4)
    small = [(tuple(f.simplices()), tuple(g.simplices())) for f, g in seen if len(f) <= 4]
    firsts = list(orders.all_orders(4))
    assert sorted(small) == sorted((a, b) for a in firsts for b in permutations(a) if keeps_faces_first(b))
    assert len(seen) - len(small) == len(list(orders.all_orders(5))) - len(firsts)
    assert "Up to 4 simplices, every order" in words(result) and "Beyond that, the second" in words(result)
    assert "only sampled" in words(verify.search("stability", exhaustive=6, pairs_up_to=2))


@pytest.mark.parametrize(("dim", "size", "vertices"), [(0, 5, 5), (1, 8, 6), (2, 12, 6)])
def test_a_degree_has_one_order_from_each_relabelling(dim, size, vertices):
    """Against all lists on labelled vertices. Two are alike if their vertices have the same memberships."""

    def count_with_faces(order):
        return len({face for s in order for k in range(len(s)) for face in combinations(s, k + 1)})

    def lists(order):
        yield order
        for s in (s for k in (1, 2) for s in combinations(range(vertices), dim + k) if s not in order):
            is_ready = len(s) == dim + 1 or all(face in order for face in combinations(s, dim + 1))
            if is_ready and count_with_faces((*order, s)) <= size:
                yield from lists((*order, s))

    def shape(order):
        return tuple(sorted(tuple(v in s for s in order) for v in {v for s in order for v in s}))

    found = list(orders.orders_in_degree(size, dim))
    assert all(map(keeps_faces_first, found)) and max(map(len, found)) <= size
    shapes = [shape([s for s in order if len(s) > dim]) for order in found]
    assert len(set(shapes)) == len(shapes) and set(shapes) == set(map(shape, lists(())))


def test_the_orders_that_are_left_out_give_no_other_pairing():
    def pairing(f):
        moving = [s for s in f.simplices() if len(s) in (2, 3)]
        bars = hcb.harmonic_barcode(f, 1)
        ends = [
            (moving.index(b.birth_simplex), b.death_simplex and moving.index(b.death_simplex)) for b in bars
        ]
        return tuple(map(len, moving)), tuple(ends)

    every, few = (verify.generators.all_simplexwise(7, dim) for dim in (None, 1))
    assert set(map(pairing, every)) == set(map(pairing, few))


def test_all_orders_of_one_complex():
    path = hcb.Filtration(hcb.add_faces([((0, 1), 0), ((1, 2), 0)]), weights={(0, 1): 3})
    expected = {order for order in permutations(path.simplices()) if keeps_faces_first(order)}
    seen = []
    result = check_conjecture(lambda f: not seen.append(f), orders_of=path)
    assert {tuple(f.simplices()) for f in seen} == expected and all(f.weights == path.weights for f in seen)
    assert result.instances == len(expected) == orders.count_reorderings(path.simplices(), None, 99) == 16
    assert check_conjecture(lambda f, g: True, orders_of=path).instances == 16**2
    square = hcb.from_image([[0]])
    assert check_conjecture(lambda f: True, orders_of=square, dim=1).instances == math.factorial(4)
    assert len(check_conjecture(lambda f: False, orders_of=square, dim=1).counterexample.filtration) == 9


def test_the_command_takes_the_orders_of_a_file(tmp_path):
    (tmp_path / "a.txt").write_text("0 : 0\n1 : 0\n0 1 : 1\n")
    status, out, _ = run("verify", tmp_path / "a.txt", "--orders", "--claim", "uniqueness", "--jobs", 1)
    assert status == 0 and "every order of the 3 given cells" in out and "Checked 2 filtrations" in out
    assert "10,000,000 orders" in run("verify", "--example", "book", "--orders").err
    assert run("verify", "--orders").status == run("verify", "--pairs-up-to", 3).status == 2


def test_a_pair_is_found_in_one_pass():
    calls = []

    def ordinary(f):
        calls.append(f)
        return hcb.persistence_barcode(f)

    found = find_pair(ordinary, hcb.harmonic_barcode, exhaustive=5).counterexample
    assert len(calls) <= len(list(orders.all_orders(5))) + 2
    assert not ordinary_determines_harmonic(found.filtration, found.other) and len(found.other) == 4
    assert find_pair(len, lambda f: [len(f) % 2], examples=30).verdict == "holds"
    assert find_pair(lambda f: len(f) % 2, lambda f: {"cells": len(f)}, examples=30).verdict == "refuted"
    with pytest.raises(hcb.InputError, match="an invariant returns"):
        find_pair(lambda f: iter(f), len, exhaustive=2)


def test_two_sides_or_an_outcome_give_the_tightest_instance():
    result = check_conjecture(lambda f: (f.count(1), 3 * f.count(0) ** 2), examples=6, climb=0)
    tightest = result.tightest.filtration
    assert result.largest_ratio == F(tightest.count(1), 3 * tightest.count(0) ** 2) > 0
    assert pickle.loads(pickle.dumps(result.tightest)) == result.tightest and "ratio" in str(result)
    assert "right side is only 2" in check_conjecture(lambda f: (len(f), 2), examples=2).counterexample.reason
    assert check_conjecture(lambda f, g: verify.claim("stability")(f, g), 5, climb=8).largest_ratio <= 1
    assert check_conjecture(lambda f: verify.Outcome("vacuous"), 2).verdict == "vacuous"
    assert check_conjecture(lambda f: (hcb.sqrt(2), hcb.Root(F(3), 2)), 1).largest_ratio < F(817, 1000)
    assert check_conjecture(lambda f: (hcb.sqrt(3), hcb.Root(F(2), 2)), 1).verdict == "refuted"


@pytest.mark.parametrize("answer", [(True, True), ("1", 2), (1, None), (1, 2, 3), verify.Outcome("true")])
def test_what_only_looks_like_two_sides_is_refused(answer):
    with pytest.raises(hcb.InputError):
        check_conjecture(lambda f: answer, 1)


def test_a_climb_stays_in_the_class_of_its_generator():
    def image(rng):
        return hcb.from_image([[rng.randrange(100) for _ in range(4)]])

    def sum_of_pixels(f):
        assert not f.is_simplicial
        return sum(map(f.value, f.simplices(2))), 385

    def stays_lower_star(f, g):
        assert generators.is_lower_star(f) and generators.is_lower_star(g)
        return len(f), 1000

    assert check_conjecture(sum_of_pixels, 20, generator=image, climb=0).verdict == "holds"
    assert "right side is only 385" in str(check_conjecture(sum_of_pixels, 20, generator=image, climb=400))
    assert check_conjecture(stays_lower_star, 3, generator=generators.lower_star).instances > 20


def test_a_result_has_what_repeats_it():
    said = words(check_conjecture(lambda f: True, 3, 7, generator=generators.rips))
    assert "3 filtrations from the generator rips. Nothing was enumerated" in said
    assert f"exacthcb {hcb.__version__}, with examples=3, seed=7" in said
    assert "stored with the claim" in words(verify.search("algorithm-printed", 0).results[0])
    assert (
        f"exacthcb {hcb.__version__}" in run("verify", "--claim", "uniqueness", "--examples", 1, "--json").out
    )


@pytest.mark.parametrize("make", [generators.weighted, generators.cubical, generators.point_cloud])
def test_the_reference_confirms_a_saved_counterexample(make, tmp_path):
    f = make(1)
    verify.Counterexample(f, generators.nearby(0, f), "why").save(tmp_path / "a")
    for stem in ("a", "a-second"):
        command = [sys.executable, reference.__file__, tmp_path / f"{stem}.boundary"]
        assert subprocess.check_output(command, text=True) == (tmp_path / f"{stem}.bars").read_text() != ""


@pytest.mark.slow
def test_a_counterexample_compiles(tmp_path):
    claims = ["box-lemma-one-sided", "stability-wasserstein-other-weights", "very-close-any-interleaving"]
    assert run("verify", *(f"--claim={id}" for id in claims), "--examples", 0, "--save", tmp_path).status == 0
    odd = hcb.Filtration(hcb.add_faces([((r"\input{x}", "50%"), hcb.sqrt(2))]))
    for name, f in {"odd": odd, "cubes": hcb.from_image([[1, 2]]), "empty": hcb.Filtration([])}.items():
        example = verify.Counterexample(f, None, r"$ \end{document} % here")
        (tmp_path / f"{name}.tex").write_text(explain_counterexample(example).render("latex"), "utf-8")
        assert explain_counterexample(example).render("html")
    for name in (*claims, "odd", "cubes", "empty"):
        command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", f"{name}.tex"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
