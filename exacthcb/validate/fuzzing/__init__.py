"""Fuzzing: a `hunt` takes the inputs of a `schedule`, or the user's own `starts`, and may give a `finding`.

The `trials` run the program on them, as a `child`, and the `tasks` say what it is asked for.
"""

from exacthcb.validate.fuzzing.finding import Finding, Question  # noqa: F401 - where earlier pickles look
