"""A whole run, from the scenario to the results."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

import pandas as pd

from remind_dieter.coupling.iteration.loop import Alone, Checkpoint, Iteration, Record
from remind_dieter.coupling.iteration.state_files import as_stored
from remind_dieter.coupling.results import convergence
from remind_dieter.coupling.results.dieter_results import dieter_hourly
from remind_dieter.coupling.results.finished import Results, read_results
from remind_dieter.coupling.results.remind_results import remind_technologies
from remind_dieter.coupling.runs import claims, run_folder
from remind_dieter.coupling.runs.choosing import choose_study, with_flags
from remind_dieter.coupling.runs.manifest import Manifest
from remind_dieter.coupling.runs.resume import History, rewind
from remind_dieter.coupling.runs.status import Tracker, Watch
from remind_dieter.coupling.runs.summary import result_warnings, summarise, warnings
from remind_dieter.coupling.scenarios.doubts import with_suspects
from remind_dieter.coupling.scenarios.study import Study
from remind_dieter.coupling.schemes.base import Outcome
from remind_dieter.coupling.workers.cores import one_thread
from remind_dieter.coupling.workers.executors import Executor, open_executor, waiting_notes
from remind_dieter.coupling.world.loop import World
from remind_dieter.coupling.world.regional import forget_models
from remind_dieter.coupling.world.tables import by_region
from remind_dieter.data.errors import CalibrationError, InputError, SolveError
from remind_dieter.data.locking import contents, locked
from remind_dieter.models.backends.solving import check_backend
from remind_dieter.models.remind.periods import COUPLED_YEARS

Progress = Callable[[str], None]


def run(
    scenario: str | Path | None = None,
    *,
    out: str | Path | None = None,
    scheme: str | None = None,
    settings: Mapping[str, Any] | None = None,
    profiles: Sequence[str | Path] = (),
    backend: str | None = None,
    lp_solver: str | None = None,
    nlp_solver: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Run a shipped scenario or a TOML file. The arguments are the flags of `remind-dieter run`.

    Without `out` nothing is written. A run that does not converge returns its results too.
    Raises InputError for bad input, and SolveError if a model has no solution.
    """
    folder = None if out is None else Path(out)
    solvers = {"backend": backend, "lp_solver": lp_solver, "nlp_solver": nlp_solver}
    study = choose_study(
        scenario,
        with_flags(settings or {}, scheme, profiles),
        {name: value for name, value in solvers.items() if value},
        resumed=folder if resume else None,
    )
    return run_study(study, folder, workers, progress, scheduler=scheduler, resume=resume)


def run_study(
    study: Study,
    out: Path | None,
    workers: int | None = None,
    progress: Progress | None = None,
    *,
    scheduler: str | None = None,
    resume: bool = False,
    watch: Watch | None = None,
) -> Results:
    if resume and out:
        study = claims.as_started(out, study)
    say, manifest = progress or (lambda _: None), Manifest.of(study)
    if resume and not out:
        raise InputError("resume needs out, the folder of the run")
    if resume and out and claims.is_finished(out, manifest):
        say("this run is finished already")
        return read_results(out)
    check_backend(study.options)
    scheme = World(study) if study.regions else Alone(study)
    history, new = History(), False
    with ExitStack() as stack:
        stack.enter_context(one_thread())
        if out:
            stack.enter_context(locked(out))
        solving = stack.enter_context(ExitStack())
        executor = solving.enter_context(_open_executor(study, workers, scheduler))
        solving.callback(forget_models)
        if out:
            new = not (resume and contents(out))
            manifest = claims.claim(out, study, manifest, resume)
            history = rewind(out, study.scenario.coupling.max_iterations, say)
        for note in [*warnings(manifest), *waiting_notes(executor)]:
            say(f"note: {note}")
        tracker = Tracker(watch, scheme.limits)
        executor.count = tracker.count
        iterations = _iterations(
            scheme, executor, history.checkpoint, out if new else None, tracker
        )
        started = perf_counter() - history.seconds
        last, tables = _run_through(iterations, scheme.limits, started, out, say)
        solving.close()  # the results and the report need the workers' memory
        summary = summarise(scheme, last, perf_counter() - started, manifest)
        results = _results(summary, last, [*history.tables, *tables])
        if out:
            run_folder.write_results(out, results)
        return results


def _open_executor(
    study: Study, workers: int | None, scheduler: str | None
) -> AbstractContextManager[Executor]:
    years = len(COUPLED_YEARS) * (study.scenario.scheme != "uncoupled")
    regions = len(study.regions) * (study.scenario.world.method == "nash")
    return open_executor(workers, scheduler, max(years, regions, 1), options=study.options)


def _iterations(
    scheme: Alone | World,
    executor: Executor,
    before: Checkpoint,
    new_folder: Path | None,
    tracker: Tracker,
) -> Iterator[Iteration]:
    tracker.after(before.records)
    while True:
        try:
            iteration = scheme.iteration(executor, before)
        except Exception as error:
            if new_folder:  # it would only stand in the way of the corrected command
                claims.discard_if_unstarted(new_folder)
            if isinstance(error, SolveError | CalibrationError):
                study = scheme.study
                raise with_suspects(error, study.scenario, study.inputs.tables) from None
            raise
        yield iteration
        tracker.after(iteration.records, iteration.last)
        if iteration.last:
            return
        before = replace(iteration.checkpoint, state=as_stored(iteration.outcome.state))


def _run_through(
    iterations: Iterator[Iteration],
    limits: Mapping[str, float],
    started: float,
    out: Path | None,
    say: Progress,
) -> tuple[Iteration, list[pd.DataFrame]]:
    """The last iteration, and the annual tables of all."""
    tables = []
    for last in iterations:
        tables.append(last.annual)
        if out:
            run_folder.write_iteration(out, last, perf_counter() - started)
        say(_progress_line(last.records[-1], limits, perf_counter() - started))
    for note in result_warnings(last):
        say(f"note: {note}")
    return last, tables


def _results(summary: dict[str, Any], last: Iteration, tables: list[pd.DataFrame]) -> Results:
    numbered = [table.assign(iteration=number) for number, table in enumerate(tables, 1)]
    return Results(
        summary,
        last.annual,
        _of_regions(last, lambda outcome: dieter_hourly(outcome.dieter)),
        pd.concat(numbered, ignore_index=True),
        _of_regions(last, lambda outcome: remind_technologies(outcome.remind)),
        last.trade,
    )


def _of_regions(last: Iteration, table: Callable[[Outcome], pd.DataFrame]) -> pd.DataFrame:
    if not last.regions:
        return table(last.outcome)
    return by_region({name: table(outcome) for name, outcome in last.regions.items()})


def _progress_line(record: Record, limits: Mapping[str, float], seconds: float) -> str:
    gaps = convergence.in_brief(record, limits)
    steps = [f"{record['time_steps']} steps"] if record["time_steps"] else []
    return f"iteration {record['iteration']}: {', '.join([*gaps, *steps])}, {seconds:.0f} s"
