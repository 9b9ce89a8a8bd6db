"""The kernel's one door: any number of cases in one call, compiled once and cached."""

from collections.abc import Callable
from pathlib import Path

from mudline.common.compile_cache import EntryPoint, digest
from mudline.consolidation.kernel.compiling import ENTRY_OPTIONS, blank, whole
from mudline.consolidation.kernel.curves import fit_curve
from mudline.consolidation.kernel.inputs import Columns, Records
from mudline.consolidation.kernel.outputs import Answers
from mudline.consolidation.kernel.refinement import solve
from mudline.consolidation.kernel.state import CURVE, PIECE, Problem


def _solver(source_digest: str) -> Callable[[Columns, Answers], list[Records]]:
    def solve_all(columns: Columns, answers: Answers) -> list[Records]:
        """Fill in `answers`, and give the profiles of the columns that ask for some."""
        source_digest  # noqa: B018  Numba keys its cache on this file and the closure alone.
        samplings, profiles, count = columns.samplings, [], 0
        for sampling in samplings[0]:
            count += sampling.pieces + 2
        curves, pieces = blank(samplings.shape[1], CURVE), blank(count, PIECE)
        for row in range(len(columns.cases)):
            case, first = columns.cases[row], whole(0)
            for index in range(len(curves)):
                sampling = samplings[row, index]
                if (
                    row == 0
                    or sampling.first_sample != samplings[row - 1, index].first_sample
                    or case.darcy_weight != columns.cases[row - 1].darcy_weight
                ):
                    fit_curve(sampling, columns.samples, case.darcy_weight, curves[index], pieces, first)
                first += sampling.pieces + 2
            problem = Problem(
                case,
                columns.strata[row],
                columns.ramps[row],
                columns.shapes[row],
                columns.drains[row],
                curves,
                pieces,
                columns.months[row],
                columns.times[row],
            )
            slices = solve(problem, answers, row)
            if case.profiles:
                profiles.append(slices)
        return profiles

    return EntryPoint(solve_all, "the solver", source_digest, **ENTRY_OPTIONS)


solve_all = _solver(digest(Path(__file__).parent.glob("*.py")))
