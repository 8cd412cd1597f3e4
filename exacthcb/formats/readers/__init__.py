"""The readers of the formats.

`simplex_lines` (with `simplex_lines_fast`), `simplex_table` and `saved_json` read lists of cells, which
`assembly` makes into filtrations. `metric` reads points, distances and edges, and `declared` the formats
that name themselves. `binary` reads arrays, `images` images, and `off` and `meshes` meshes.
"""
