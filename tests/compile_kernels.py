"""Fill numba's cache once, so that the workers of the tests need not each compile the kernels."""

import patchscape as ps

targets = ps.Targets((30, 30), [ps.ClassTargets("forest", NP=3, PLAND=30, TE=(200, 220))])
for solid in (False, True):
    ps.Recipe(targets=targets, solid=solid, seed=1).run(kernel="numba", time_limit=None)
