"""How often the verdicts and the diagnoses are right, on ladders from other solvers."""

import argparse
import sys
import tempfile

from threadpoolctl import threadpool_limits


def main():
    parser = argparse.ArgumentParser(description=f"{__doc__} Both halves run by default.")
    parser.add_argument("--correct", action="store_true", help="ladders that should pass")
    parser.add_argument("--faulty", action="store_true", help="ladders with a planted fault")
    parser.add_argument("--seed", type=int, default=1, help="of the faulty ladders")
    parser.add_argument("--rounds", type=int, default=4, help="through all the kinds of fault")
    parser.add_argument("--out", help="the folder for the faulty ladders' files")
    asked, status = parser.parse_args(), 0
    if asked.correct or not asked.faulty:
        import correct

        status |= correct.main()
    if asked.faulty or not asked.correct:
        import faulty

        with threadpool_limits(1):
            out = asked.out or tempfile.mkdtemp(prefix="faulty-ladders-")
            status |= faulty.main(asked.seed, asked.rounds, out)
    return status


if __name__ == "__main__":
    sys.exit(main())
