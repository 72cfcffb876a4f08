"""What a worker does for the page. Each job yields the messages that go back to it."""

from __future__ import annotations

import base64
import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeAlias
from xml.etree import ElementTree

from satenlace.core.errors import InputError, SatenlaceError, Warnings
from satenlace.core.grid import Sweep
from satenlace.core.leaves import leaves
from satenlace.core.needs import Incomplete
from satenlace.core.result import Result, Verdict
from satenlace.output import diagram, files, layout
from satenlace.runner import api
from satenlace.runner.compare import compare
from satenlace.runner.saved import OtherWorkbook
from satenlace.runner.solve import solve
from satenlace.runner.sweep import for_writing
from satenlace.scenario.keys import Section
from satenlace.scenario.model import Draft
from satenlace.studies import STUDIES, study
from satenlace.workbench import assumptions, editing, needs, starting, uploads
from satenlace.workbench.form import Form, place
from satenlace.workbench.messages import Ask, Goal, Work
from satenlace.workbench.quoting import command_line
from satenlace.workbench.rewriting import draft_of
from satenlace.workbench.sourcing import with_assumptions
from satenlace.workbench.speech import figure_in_labels, speaking
from satenlace.workbench.toml import as_toml

Reply: TypeAlias = dict[str, Any]
Store: TypeAlias = Mapping[str, bytes]  # the uploads and the figures that a job needs, by key
MOST_DOWNLOAD_BYTES = 100_000_000
MOST_NAMES = 500
KEPT_RESULTS = 3
_results: dict[tuple[str, bool], Result] = {}


def files_of(work: Work, store: Store) -> dict[str, bytes]:
    return {name: store[key] for name, key in work.files.items() if key in store}


def _model(text: str) -> type[Section] | None:
    with suppress(InputError):
        return draft_of(text).model
    return None


def _problems(error: SatenlaceError, text: str) -> list[Reply]:
    """Each has the path of its field, or none where the text gives no form."""
    draft = None
    with suppress(InputError):
        draft = draft_of(text)
    return [{"text": each, "path": draft and place(draft.model, each)} for each in error.problems]


def edit(ask: Ask, store: Store) -> Iterator[Reply]:
    """The text after the edits, and the form for it."""
    text, held, notices = ask.work.text, files_of(ask.work, store), Warnings()
    if ask.opens is not None:
        try:
            text = as_toml(api.text_of(held[ask.opens], ask.opens, notices), ask.opens, notices)
        except OtherWorkbook:  # the page keeps it as a table
            yield {}
            return
    try:
        model = draft_of(text).model
    except InputError:
        yield {"text": text, "form": None, "notices": notices}
        return
    for change in (change for change in ask.edits if change.do != "confirm"):
        try:
            text = editing.edited(text, model, change, notices)
        except InputError as error:
            notices += error.problems
    if ask.edits:
        text = assumptions.confirmed(text, model, [x.path for x in ask.edits if x.do == "confirm"])
        yield {"edited": text, "notices": notices}  # so that its answer need not wait for the form
    if not ask.wants_form:
        return
    draft = draft_of(text)
    with uploads.only(held):
        yield {
            "text": text,
            "form": Form(draft).nodes,
            "study": draft.table["study"],
            "assumed": [mark._asdict() for mark in assumptions.marks(text, model)],
            "notices": notices,
        }


def start(ask: Ask, store: Store) -> Iterator[Reply]:
    with uploads.only(files_of(ask.work, store)):
        yield starting.reply(ask.step, ask.work.text, ask.answers)


def result_of(work: Work, store: Store, *, whole: bool = False) -> Result:
    """`whole` asks for every column of a sweep."""
    goal = work.goal
    key = work.model_dump_json(exclude={"name"}), whole and goal.kind == "sweep"
    if (result := _results.pop(key, None)) is None:
        with uploads.only(files_of(work, store)):
            result = _computed(draft_of(work.text), goal, whole)
    _results[key] = result
    for old in [*_results][:-KEPT_RESULTS]:
        del _results[old]
    return result


def _computed(draft: Draft, goal: Goal, whole: bool) -> Any:
    if goal.kind == "sweep":
        vary = {axis.key: api.Typed(axis.values) for axis in goal.axes}
        return for_writing(draft, vary, _shown(goal), None, every_column=whole)
    if goal.kind == "run":
        return api.run(draft)
    if goal.relation in ("maximize", "minimize"):
        return solve(draft, goal.key, between=goal.between or None, **{goal.relation: goal.result})  # type: ignore[arg-type]
    return solve(
        draft, goal.key, goal.result + goal.relation + goal.value, between=goal.between or None
    )


def _shown(goal: Goal) -> list[str]:
    return [path.strip() for path in goal.result.split(",") if path.strip()]


def command(work: Work) -> str:
    goal = work.goal
    words = ["satenlace", goal.kind, "./" * work.name.startswith("-") + work.name]
    if goal.kind == "sweep":
        words += [word for axis in goal.axes for word in ("--vary", f"{axis.key}={axis.values}")]
        words += [word for path in _shown(goal) for word in ("--show", path)]
    elif goal.kind == "solve":
        is_best = goal.relation in ("maximize", "minimize")
        words += ["--for", goal.key, f"--{goal.relation}" if is_best else "--target"]
        words += [goal.result if is_best else goal.result + goal.relation + goal.value]
        words += [f"--between={goal.between}"] * bool(goal.between)
    return command_line(words)


def _view(result: Result, verdict: Verdict | None = None) -> Reply:
    blocks = [
        {
            name: [each._asdict() for each in part] if isinstance(part, list) else part
            for name, part in block._asdict().items()
        }
        for block in layout.blocks(result)
    ]
    return {
        "title": layout.title(result),
        "verdict": (verdict or result._verdict())._asdict(),
        "solution": result.solution and result.solution._asdict(),
        "warnings": result.warnings,
        "blocks": blocks,
        "explains": _has_link(result),
    }


def _diagram(result: Result) -> list[Any] | None:
    """Each element as its tag, its attributes, its text and its children."""

    def tree(node: ElementTree.Element) -> list[Any]:
        return [node.tag.rpartition("}")[2], node.attrib, node.text or "", [*map(tree, node)]]

    svg = "" if isinstance(result, Sweep) else diagram.svg(result)
    return tree(ElementTree.fromstring(svg)) if svg else None


def _has_link(result: Result) -> bool:
    return result._origin.study in STUDIES and bool(study(result._origin.study).check)


def _names(result: Result) -> list[str]:
    """The results that a solve can aim at, with the likeliest first."""
    numbers = [leaf.path for leaf in leaves(result, bulk=False) if type(leaf.value) in (int, float)]
    first = sorted(
        (path for path in result._headlines if path in numbers),
        key=lambda path: path != "total.margin_db",
    )
    return [*dict.fromkeys(first + numbers)][:MOST_NAMES]


@speaking(_model)
def answer(ask: Ask, store: Store) -> Iterator[Reply]:
    """The numbers first, then the differences from a pinned result, and then what to draw."""
    try:
        result = result_of(ask.work, store)
        names = None if isinstance(result, Sweep) else _names(result)
        yield {"view": _view(result), "names": names, "command": command(ask.work)}
    except SatenlaceError as error:
        reply: Reply = {"problems": _problems(error, ask.work.text), "command": command(ask.work)}
        with suppress(InputError), uploads.only(files_of(ask.work, store)):
            needs.attach(reply["problems"], error, draft_of(ask.work.text))
        if isinstance(error, Incomplete) and error.partial and ask.work.goal.kind == "run":
            verdict = Verdict("The link is not complete. These are the lines that it has so far.")
            reply["view"] = _view(error.partial, verdict) | {"partial": True}
        yield reply
        return
    yield {"diagram": _diagram(result)}
    figures = [*result._figures()]
    if isinstance(result, Sweep):
        figures = [figure_in_labels(figure, _model(ask.work.text)) for figure in figures]
    if ask.pinned:
        try:
            yield {"differences": _view(compare(result_of(ask.pinned, store), result))}
        except SatenlaceError:
            words = "The pinned result and this one are not two single runs of one study."
            yield {"differences": {"verdict": {"text": words}, "blocks": []}}
    yield {"figures": pickle.dumps([(f.title, pickle.dumps(f)) for f in figures])}


@lru_cache(maxsize=32)
def _drawn(figure: bytes) -> str:
    from satenlace.output import plots

    # A browser parses an SVG on the thread that must follow a drag, and decodes a PNG beside it.
    return base64.b64encode(plots.alone(pickle.loads(figure), "png")).decode()


def pictures(ask: Ask, store: Store) -> Iterator[Reply]:
    """The figures were pickled by `answer`, and have never left this program."""
    figures = pickle.loads(store[ask.figures])
    for index, (title, figure) in enumerate(figures):
        yield {"picture": {"index": index, "title": title, "png": _drawn(figure)}}
    yield {"pictures": len(figures)}


def download(ask: Ask, store: Store) -> Iterator[Reply]:
    work = ask.work
    if ask.format in ("html", "xlsx"):
        work = work.model_copy(update={"text": with_assumptions(work.text, work.goal.varied)})
    result, size = result_of(work, store, whole=ask.format != "html"), 0
    for piece in files.content(result, ask.format):
        if (size := size + len(piece)) > MOST_DOWNLOAD_BYTES:
            limit = MOST_DOWNLOAD_BYTES // 10**6
            raise InputError(f"The file would be over {limit} MB. Use the command.")
        yield {"piece": base64.b64encode(piece).decode()}


JOBS: dict[str, Callable[[Ask, Store], Iterator[Reply]]] = {
    job.__name__: job for job in (edit, start, answer, pictures, download)
}
