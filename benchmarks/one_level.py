"""Mesh, assemble, solve and measure plate-nodes once. Prints what that alone cost."""

import json
import re
import sys
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from verify import solve
from verify.plugin.catalogue import discover
from verify.study.norms import error_norms


def cost(model, cells):
    start = time.perf_counter()
    solution = solve(model.problem, element="P2", cells=cells)
    error_norms(solution.samples(), model.exact)
    # Not getrusage, whose peak starts from that of the parent process.
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 2**10
    return solution.space.size, time.perf_counter() - start, peak


if __name__ == "__main__":
    plate = discover()["plate-nodes"].working().setup().models[0]
    import pyamg  # noqa: F401

    _, _, before = cost(plate, 2)  # imports the rest
    with threadpool_limits(1):
        dofs, seconds, after = cost(plate, int(sys.argv[1]))
    print(json.dumps({"dofs": dofs, "seconds": seconds, "MiB": after - before}))
