"""Fuzzing: a `hunt` runs a program, as a `child`, on the inputs of a `schedule`, and may give a `finding`.

The `tasks` say what the program is asked for.
"""

from exacthcb.validate.fuzzing.finding import Finding, Question  # noqa: F401 - where earlier pickles look
