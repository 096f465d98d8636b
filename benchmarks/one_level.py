"""Mesh, assemble, solve and measure a case once, with 32 steps if any. Prints what that alone cost."""

import json
import sys
import time

from threadpoolctl import threadpool_limits

from verify import solve
from verify.plugin.catalogue import discover
from verify.study.norms import error_norms


def cost(model, element, cells):
    start = time.perf_counter()
    solution = solve(model.problem, element=element, cells=cells, steps=32)
    error_norms(solution.samples(), model.exact)
    return {"dofs": solution.space.size, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    id, element, cells = sys.argv[1:]
    model = discover()[id].working().setup().models[0]
    with threadpool_limits(1):
        cost(model, element, 2)  # imports the rest, and surveys the data
        print(json.dumps(cost(model, element, int(cells))))
