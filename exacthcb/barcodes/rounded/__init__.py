"""A bar's cycle to any number of digits, with a proved bound. docs/compute/cycles.md has the proof.

`equations` states a cycle as the shortest harmonic chain that meets a few conditions, and `shortest` finds
it. `harmonic_part` is the projection on the harmonic chains that this needs.

The exact cycle is rounded instead where that is cheaper: on up to 300 cells, in degree 0, in a dense Rips
complex, or for a small cycle among many holes. Ordinary and first-attempt bars always round their exact
cycles.
"""
