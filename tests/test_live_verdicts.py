"""After random edits of its inputs, a sheet counts its checks as a new run does, or it gives no verdict.

Set CALCBOOK_EDITS to a larger number, with `-m thorough`, for a longer search.
"""

import os

from tests.live_model import live, new_run, random_edits
from tests.specimens import every_specimen, specimens

EDITS = int(os.environ.get("CALCBOOK_EDITS", 1))
VALUES_PER_KIND = 900
"""A kind with many values takes longer, and gets fewer edits."""


@every_specimen
def test_live_verdict_is_that_of_a_new_run(name, request):
    every = specimens(name)  # Other tests share these, and need their cures.
    request.getfixturevalue("without_cures")
    sizes = [sum(len(list(each.variables())) for each in results.calculations.values()) for results in every]
    for seed, results in enumerate(every):
        for edits in random_edits(results, seed, max(EDITS * VALUES_PER_KIND // sum(sizes), int(seed == 0))):
            shown = live(results, edits)
            if all(isinstance(counts, dict) for counts in shown.values()):
                assert shown == new_run(results, edits), (seed, edits)
