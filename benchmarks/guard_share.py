"""Runs one command of exacthcb, and prints the share of its processor time that the guards take.

python benchmarks/guard_share.py barcode FILE ...
"""

import contextlib
import importlib
import io
import sys
import time

from exacthcb import cli

GUARDS = {  # by their callers, with what the search does only for them
    "barcodes.harmonic": ["check_living_bars"],
    "barcodes.bars": ["check_rounding", "RoundedChain.has_digits"],
    "barcodes.representatives": ["check_rounded_cycle"],
    "barcodes.basu_cox": ["check_rounded_cycle"],
    "barcodes.guards.modular_cycles": ["CycleGuard.observe", "CycleGuard.confirm"],
    "algebra.modular.rank_profile": ["ended_by", "product"],
    "algebra.modular.carried": ["ended_by", "CarriedInverse._cycles"],
}
seconds = []


def timed(function):
    def call(*given, **more):
        start = time.thread_time()
        result = function(*given, **more)
        seconds.append(time.thread_time() - start)
        return result

    return call


def main():
    in_degree_0 = "--dim 0" in " ".join(sys.argv)  # then the method `certified` must not import SciPy first
    for module, names in GUARDS.items():
        if in_degree_0 and "modular" in module:
            continue
        for name in names:
            owner = importlib.import_module(f"exacthcb.{module}")
            if "." in name:
                owner = getattr(owner, name.partition(".")[0])
            function = name.rpartition(".")[2]
            setattr(owner, function, timed(getattr(owner, function)))
    with contextlib.redirect_stdout(io.StringIO()):
        status = cli.main()
    print(f"{sum(seconds) / time.process_time():.0%}")
    return status


if __name__ == "__main__":
    sys.exit(main())
