"""A run of an optimiser that is not ours. Whatever it does, the run has an outcome, and the study goes on."""

from __future__ import annotations

import dataclasses
import threading
from collections.abc import Callable

from swarm_planner.optimizers.core.conduct import NEVER_CALLED, OptimizerError, conduct_noted
from swarm_planner.studies.outcome import NO_EVALUATIONS, RAISED, Outcome


def supervised(solve: Callable[[], Outcome]) -> Outcome:
    with conduct_noted() as noted:
        try:
            outcome = solve()
        except OptimizerError as error:
            return Outcome(False, sum(each.seconds for each in noted), RAISED, remark=error.what)
    if not noted:  # it is compiled
        return outcome
    conduct, seconds = noted[-1], outcome.seconds
    if threading.current_thread() is not threading.main_thread():  # where `processor_seconds` counts one thread
        seconds += conduct.seconds
    if conduct.remark == NEVER_CALLED:
        return Outcome(False, seconds, NO_EVALUATIONS, evaluations=0, remark=NEVER_CALLED)
    return dataclasses.replace(outcome, seconds=seconds, remark=conduct.remark)
