"""Options are declared once, check themselves, and are never dropped without a word."""

import inspect
import io
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.cli import main
from fdefgeom.frontier import FrontierOptions
from fdefgeom.measures.options import ScoreOptions
from fdefgeom.measures.table import MEASURES
from fdefgeom.options import flag_of
from fdefgeom.studies.panel.intervals import IndexPlan
from fdefgeom.studies.panel.options import IndexOptions
from fdefgeom.studies.stability.plan import Plan
from tests.cli.running import run

SAMPLE = fg.datasets.table1a()
PANEL = fg.Panel({2021: SAMPLE, 2022: SAMPLE})
COSTS = dict.fromkeys(SAMPLE.output_names, 1)
SHARED = FrontierOptions.declarations() | ScoreOptions.declarations()
STUDIES = {
    "analyze": lambda **options: fg.analyze(SAMPLE, **options),
    "stability": lambda **options: fg.stability(SAMPLE, replications=2, workers=1, **options),
    "analyze_panel": lambda **options: fg.analyze_panel(PANEL, **options),
}
each_study = pytest.mark.parametrize("study", STUDIES)
# A value other than the default for each of the scores' options.
OTHER = {name: one.choices[1] for name, one in ScoreOptions.declarations().items() if one.choices}
OTHER |= {"fixed": ["Output1"], "costs": COSTS, "worsening_costs": COSTS}
OTHER |= {"prices": dict.fromkeys(SAMPLE.input_names, 2), "slack_weights": COSTS}


@pytest.mark.parametrize(
    "name", ["analyze", "stability", "analyze_panel", "malmquist", "diagnose", "find_frontier"]
)
def test_signatures_have_the_declared_defaults(name):
    declared = SHARED | Plan.declarations()
    if name in ("analyze_panel", "malmquist"):
        declared |= IndexPlan.declarations() | IndexOptions.declarations()
    parameters = inspect.signature(getattr(fg, name)).parameters
    defaults = {key: one.default for key, one in parameters.items() if key in declared}
    assert defaults and defaults == {key: declared[key].default for key in defaults}


@pytest.mark.parametrize("key", MEASURES)
def test_a_measure_has_a_parameter_for_each_option_that_it_takes(key):
    measure = MEASURES[key]
    arguments = ScoreOptions().arguments(measure.takes)
    assert len(arguments) == len(measure.takes)
    assert set(arguments) <= set(inspect.signature(measure.function).parameters)


@pytest.mark.parametrize("command", ["analyze", "stability", "panel"])
def test_every_option_is_a_flag_with_its_default(command):
    flags = {one.opts[0]: one for one in main.get_command(None, command).params}
    for name, option in SHARED.items():
        flag = flags[option.flag or flag_of(name)]
        assert (flag.default, flag.help) == (option.default, option.help)


@each_study
@pytest.mark.parametrize("name", OTHER)
def test_every_option_reaches_every_study(study, name, caplog):
    options = {name: OTHER[name]}
    if name == "worsening_costs":
        options["costs"] = COSTS
    scores = [key for key, measure in MEASURES.items() if name in measure.takes][:1]
    assert STUDIES[study](scores=scores, **options).settings()[name] == OTHER[name]
    assert caplog.messages == []


def test_options_are_frozen_and_check_themselves():
    with pytest.raises(FrozenInstanceError):
        ScoreOptions().across = "min"
    with pytest.raises(fg.DataError, match="across must be one of max, min"):
        replace(ScoreOptions(), across="mean")
    for name, value in (("tolerance", 0.1), ("time_limit", 0), ("max_facets", 0), ("rts", "drs")):
        with pytest.raises(fg.DataError, match=name.replace("_", ".")):
            FrontierOptions(**{name: value})


OPEN = STUDIES | {
    "diagnose": lambda **options: fg.diagnose(SAMPLE, **options),
    "read_panel": lambda **options: fg.read_panel(io.StringIO(""), period="Year", **options),
}


@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [
        *((name, "tolerence", "tolerance") for name in [*STUDIES, "diagnose"]),
        *((name, "orientaton", "orientation") for name in [*STUDIES, "diagnose"]),
        *((name, "cost", "costs") for name in STUDIES),
        ("stability", "replicatons", "replications"),
        ("read_panel", "delimeter", "delimiter"),
        ("read_panel", "oder", "order"),
    ],
)
def test_a_misspelt_keyword_gets_the_right_one(name, wrong, right):
    with pytest.raises(TypeError) as caught:
        OPEN[name](**{wrong: 1})
    assert str(caught.value).startswith(
        f"{name}() got an unexpected keyword argument '{wrong}'. Did you mean '{right}'"
    )


def public_functions_with_open_keywords():
    for module in (fg, fg.datasets, fg.plot):
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)):
                parameters = inspect.signature(function).parameters.values()
                if any(one.kind is one.VAR_KEYWORD for one in parameters):
                    yield function


@pytest.mark.parametrize("function", list(public_functions_with_open_keywords()))
def test_open_keywords_are_checked_first_in_the_function_s_own_name(function):
    required = {
        name: None
        for name, one in inspect.signature(function).parameters.items()
        if one.default is one.empty and one.kind is not one.VAR_KEYWORD
    }
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) got .* 'zzz'. It takes "):
        function(**required, zzz=1)


@each_study
@pytest.mark.parametrize("name", ["across", "direction", "targets", "zero_outputs"])
def test_an_option_that_no_score_takes_gets_one_warning(study, name, caplog):
    STUDIES[study](scores="radial", **{name: OTHER[name]})
    (warning,) = caplog.messages
    assert warning.startswith(f"{name} ({flag_of(name)}) changes none of the chosen scores")


@each_study
def test_costs_that_change_nothing_are_refused(study):
    with pytest.raises(fg.DataError, match=r"costs \(--costs\) changes none"):
        STUDIES[study](scores="radial", costs=COSTS)


@pytest.mark.parametrize(
    ("study", "options", "warned"),
    [
        ("analyze", {"scores": "radial", "faces": "maximal"}, ["faces"]),
        ("analyze", {"scores": "closest", "faces": "maximal"}, []),
        ("analyze", {"scores": "sbm", "orientation": "input"}, ["orientation"]),
        ("analyze", {"scores": "radial", "fixed": []}, []),
        ("stability", {"scores": "radial", "faces": "maximal"}, []),
        ("stability", {"scores": "radial", "faces": "maximal", "rts": "nirs"}, ["faces"]),
        ("analyze_panel", {"orientation": "input", "fixed": "Output1"}, []),
        ("analyze_panel", {"across": "min", "targets": "both"}, ["targets", "across"]),
        *((study, {"weight_bound": 1e-3}, ["weight_bound"]) for study in [*STUDIES, "diagnose"]),
        ("analyze", {"solver": "highs"}, []),
    ],
)
def test_only_what_is_unused_is_warned_of(study, options, warned, caplog):
    OPEN[study](**options)
    assert [warning.split()[0] for warning in caplog.messages] == warned


def test_the_command_line_warns_too():
    words = ("analyze", "--example", "table1a", "--scores", "radial")
    assert not run(*words).stderr
    assert run(*words, "--across", "min").stderr.count("--across") == 1


@pytest.mark.parametrize("rts", ["nirs", "ndrs"])
def test_returns_without_facets_refuse_what_needs_them(rts):
    for study in STUDIES.values():
        with pytest.raises(fg.DataError, match="constant or variable"):
            study(rts=rts, scores="robust")
    with pytest.raises(fg.DataError, match="nothing to do"):
        fg.stability(SAMPLE, rts=rts, replications=0)
    with pytest.raises(fg.DataError, match="Name some scores"):
        fg.analyze_panel(PANEL, rts=rts)


def test_costs_by_unit_follow_their_rows():
    costs = COSTS | {"Output1": np.arange(len(SAMPLE))}
    options = ScoreOptions(costs=costs).for_sample(SAMPLE).at(np.array([4, 4, 1]))
    assert options.costs["Output1"].tolist() == [4, 4, 1]
    assert set(options.costs["Output2"]) == {1}
