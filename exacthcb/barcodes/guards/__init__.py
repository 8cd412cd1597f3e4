"""Checks that every run makes of its own work. A guard decides no answer, and can only stop the run.

`betti` counts the living bars. `modular_cycles` checks cycles of the search by windows, and `rounded_cycles`
each rounded representative. docs/trusting.md says what they can and cannot see.
"""
