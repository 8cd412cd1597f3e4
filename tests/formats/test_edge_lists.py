"""Whatever NetworkX and pandas write of a graph is read as that graph, or refused."""

import io
import json
from fractions import Fraction
from random import Random

import networkx as nx
import pandas as pd
import pytest
from stored import read, reading, refusal

import exacthcb as hcb

NAMES = {
    "numbers": list(range(9)),
    "gaps": [0, 2, 3, 7, 8, 11, 12, 13, 15],
    "trees": ["oak", "elm", "yew", "ash", "fir", "box", "bay", "lime", "pine"],
    "letters": list("ijuvxyzab"),
    "numbered": [f"n{k}" for k in range(9)],
    "loci": [f"chr{k % 2}:{9700 + k}" for k in range(9)],
    "links": [f"https://example.org/{k}" for k in range(9)],
    "mixed": ["a", "b", "c", "dog", 1, 2, 3, 4, 5],
    "flow": ["source", "sink", "a", "b", "c", "id", "name", "value", "x"],
    "codes": ["1a", "2b", "3c", "4d", "5e", "6f", "7g", "8h", "9i"],
}


def graph(rng, names):
    """Some have no weights, and some lack a few."""
    made, share = nx.Graph(), rng.choice([0, 0, 0.7, 1, 1])
    for _ in range(rng.randint(1, 12)):
        weight = {"weight": rng.randint(1, 40) / 4} if rng.random() < share else {}
        made.add_edge(*rng.sample(names, 2), **weight)
    return made


def by_networkx(write, **options):
    def text(made):
        write(made, stream := io.BytesIO(), **options)
        return stream.getvalue()

    return text


def by_pandas(ends=("source", "target"), **options):
    return lambda made: nx.to_pandas_edgelist(made, *ends).to_csv(**options)


WRITERS = {
    "edgelist": by_networkx(nx.write_edgelist),
    "bare": by_networkx(nx.write_edgelist, data=False),
    "bare with commas": by_networkx(nx.write_edgelist, data=False, delimiter=","),
    "bare with tabs": by_networkx(nx.write_edgelist, data=False, delimiter="\t"),
    "weighted": by_networkx(nx.write_weighted_edgelist),
    "weighted with commas": by_networkx(nx.write_weighted_edgelist, delimiter=","),
    "adjlist": by_networkx(nx.write_adjlist),
    "multiline": by_networkx(nx.write_multiline_adjlist),
    "gml": by_networkx(nx.write_gml),
    "graphml": by_networkx(nx.write_graphml),
    "gexf": by_networkx(nx.write_gexf),
    "pajek": by_networkx(nx.write_pajek),
    "graph6": by_networkx(nx.write_graph6),
    "sparse6": lambda made: nx.to_sparse6_bytes(nx.convert_node_labels_to_integers(made)),
    "node-link": lambda made: json.dumps(nx.node_link_data(made, edges="edges")),
    "matrix": lambda made: nx.to_pandas_adjacency(made).to_csv(),
    "csv": by_pandas(),
    "csv without index": by_pandas(index=False),
    "csv without header": by_pandas(index=False, header=False),
    "tsv": by_pandas(index=False, sep="\t"),
    "blanks": by_pandas(index=False, sep=" "),
    "other names": by_pandas(("parent", "child"), index=False),
    "records": lambda made: nx.to_pandas_edgelist(made).to_json(orient="records"),
    "printed": lambda made: nx.to_pandas_edgelist(made).to_string(),
    "printed without index": lambda made: nx.to_pandas_edgelist(made).to_string(index=False),
    "no names": lambda made: pd.DataFrame(list(made.edges)).to_csv(),
}
FLAGS = [("a.edgelist", {}), ("a.csv", {"input_format": "sparse"}), ("a.csv", {}), ("a.txt", {})]


def edges_of(filtration):
    return {frozenset(map(str, edge)): filtration.value(edge) for edge in filtration.simplices(1)}


@pytest.mark.slow
@pytest.mark.parametrize("writer", WRITERS)
def test_a_graph_is_read_or_refused(writer):
    """Without a flag, a table of numbers is as likely points. With lengths, the other reading is offered."""
    rng, right = Random(writer), 0
    for names in 6 * list(NAMES.values()):
        made = graph(rng, names)
        data, has_lengths = WRITERS[writer](made), not writer.startswith(("bare", "no names"))
        expected = {
            frozenset(map(str, ends)): Fraction(length if has_lengths else 1)
            for *ends, length in made.edges(data="weight", default=1)
        }
        for name, options in FLAGS:
            try:
                found = reading(data, name, **options)
            except hcb.InputError:
                continue
            if found.format == "point-cloud":
                is_offered = any("--input-format sparse" in doubt for doubt in found.doubts)
                assert is_offered or "in 2 dimensions" in found.statement, (data, name)
                continue
            if found.format == "distance":  # where 0 is a distance, and not the lack of an edge
                assert edges_of(found.filtration) == expected or "adjacency" in found.doubts[0], data
                continue
            if edges_of(found.filtration) != expected:
                assert any("not read as an edge" in doubt for doubt in found.doubts), (data, name, options)
            elif found.points != len(made):
                assert any('vertices="named"' in doubt for doubt in found.doubts), data
            right += 1
    assert right > 20 or writer in list(WRITERS)[6:16] or writer == "records"


def test_a_first_row_that_may_be_either_is_a_question():
    text = "parent,child\noak,elm\nelm,ash\n"
    assert "--header or --no-header" in refusal(text, "a.csv", input_format="sparse")
    assert read(text, "a", input_format="sparse", header=True).count(1) == 2
    assert read(text, "a", input_format="sparse", header=False).count(1) == 3
    assert read("My trees\nsource target\noak elm\n", "a.edges").count(1) == 1
    assert read("node1 node2\n0 1\n1 2\n", "a.edges").count(1) == 2
    assert "--header" in refusal("0,1\noak,elm\n", "a.edges")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("source,target,weight\n", {"input_format": "sparse"}),
        ("some words\nand some more\n", {"input_format": "point-cloud"}),
        ("name,kind\na,b\nc,d\n", {"input_format": "point-cloud"}),
        ("0 : 0\n", {"skip_rows": 1}),
    ],
)
def test_a_reader_that_sets_every_row_aside_has_failed(text, options):
    assert refusal(text, "a.csv", **options)


def test_a_colon_in_a_cell_makes_no_filtration():
    for last in ("12:30", "see : this", "x:5"):
        text = f"source,target,weight,note\na,b,1,{last}\nb,c,2,{last}\n"
        assert edges_of(read(text, "a.csv")) == {frozenset("ab"): 1, frozenset("bc"): 2}
    assert read("a:0\nb:0\na,b:1,5\n", "a.csv").value(["a", "b"]) == Fraction(3, 2)
