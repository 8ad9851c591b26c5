"""Print what each command answers on the bundled data, for tests/data/released/.

It records the fdefgeom that Python imports, so run it in an environment that holds the release.
A release is recorded with the commands that it was the first to offer.
"""

import json
import subprocess
import sys
from pathlib import Path

# Where the files that the commands name are.
FILES = Path(__file__).parents[1] / "tests" / "data" / "reported"

FIRST_COMMANDS = (
    "analyze --example china_985",
    "analyze --example china_985 --rts vrs",
    "analyze --example china_985 --orientation input",
    "analyze --example china_985 --faces maximal",
    "analyze --example china_985 --rts vrs --orientation input",
    "analyze --example china_985 --exclude WHU --across min",
    "analyze --example table1a",
    "analyze --example table1b --faces maximal",
    "facets --example china_985",
    "facets --example china_985 --rts vrs --faces maximal",
    "facets --example table1a",
    "diagnose --example china_985",
    "diagnose --example table1b",
    "risk --example table1a --unit F --before 5,5,12 --after 5,10,0.1",
    "risk --example table1a --draws 50",
    "risk --example china_985 --unit PKU --before 1,2,3 --after 3,2,0.5",
    "risk --example china_985 --unit PKU --draws 200 --seed 1",
    "stability --example table1a",
    "stability --example china_985 --replications 10",
    "compare --example table1a",
    "reproduce",
)
UNIVERSITIES = "analyze --example china_985"
EVERY_SCORE = "robust,closest,closest_on_frontier,russell,radial,extended,super,directional"
PANEL = "panel.csv --inputs Staff --outputs Loans --period Year"
SLACK = "slack.csv --inputs Staff,Area --outputs Loans"
STANDARD_MODELS = (
    f"{UNIVERSITIES} --scores radial,sbm,sbm_max,super,directional,extended",
    f"{UNIVERSITIES} --costs NSA=10,SB=20,HP=0.1",
    f"{UNIVERSITIES} --rts vrs --targets both --scores robust,closest,russell",
    f"{UNIVERSITIES} --rts nirs --orientation input --scores radial,sbm",
    f"{UNIVERSITIES} --rts ndrs --scores russell,super",
    f"{UNIVERSITIES} --fixed SB --scores robust,closest,directional",
    f"analyze --example table1a --scores {EVERY_SCORE} --targets input --orientation input",
    f"analyze --example table1b --scores {EVERY_SCORE} --targets both",
    "analyze --example table1a --method search --scores radial,sbm,sbm_max",
    "analyze --example table1a --rts vrs --scores directional --direction range",
    f"analyze {SLACK} --orientation input --scores radial,russell --targets input",
    f"analyze {SLACK} --costs Staff=3,Area=1,Loans=5 --worsening-costs Staff=1,Area=1,Loans=9",
    f"analyze {SLACK} --rts ndrs --fixed Area --orientation input --scores radial,directional,sbm",
    "analyze super.csv --inputs Staff --outputs Loans --rts vrs --orientation input --scores super",
    "analyze negative.csv --inputs Staff --outputs Profit --rts vrs --orientation input",
    "analyze bad_output.csv --scores robust,closest,radial,directional,sbm,sbm_max",
    "analyze score_ref.csv --inputs Staff --outputs Loans,Cards --score score_new.csv",
    f"analyze {PANEL} --scores radial",
    "facets bad_output.csv",
    "diagnose wide_6x47.csv",
    "risk --example china_985 --costs NSA=10,SB=20,HP=0.1 --draws 50",
    "stability --example table1a --replications 5 --scores sbm,super,directional",
    f"panel {PANEL}",
    f"panel {PANEL} --rts vrs --orientation input",
)
TABLE = "--example table1a"
PRICES = "--prices Staff=3,Area=1,Loans=2"
TARGETS_AND_INFERENCE = (
    f"targets {TABLE} --draws 200",
    "targets --example china_985 --unit BUAA --draws 200 --criterion tail",
    "bootstrap --example china_985 --replications 40",
    "returns --example china_985 --replications 40",
    f"describe {TABLE}",
    f"outliers {TABLE}",
    "ranks --example china_985 --scores radial,russell,sbm",
    f"analyze {SLACK} --rts vrs --scores cost,revenue,profit {PRICES}",
    f"analyze {TABLE} --scores additive,ram,super_sbm,cross --secondary aggressive",
    f"analyze {SLACK} --restrict Staff>=2*Area",
    f"analyze {SLACK} --rts fdh --scores radial",
    "analyze bad_output.csv --disposal weak --scores directional",
    f"analyze {PANEL.replace('--period', '--by')} --scores radial",
    f"panel {PANEL} --reference global --measure directional",
)
COMMANDS = {
    "6e1d285": FIRST_COMMANDS,
    "6e43f29": STANDARD_MODELS,
    "dba87ed": TARGETS_AND_INFERENCE,
}
# These change from run to run, or are prose.
UNRECORDED = {"seconds", "version", "findings", "statement", "reason", "note", "weight_difference"}


def compact(value):
    """Round numbers, and turn each list of records into ``{"[]": record of lists}``."""
    if isinstance(value, float):
        return float(f"{value:.12g}")
    if isinstance(value, dict):
        return {key: compact(entry) for key, entry in value.items() if key not in UNRECORDED}
    if not isinstance(value, list):
        return value
    if value and all(isinstance(row, dict) and row.keys() == value[0].keys() for row in value):
        keys = [key for key in value[0] if key not in UNRECORDED]
        return {"[]": {key: [compact(row[key]) for row in value] for key in keys}}
    return [compact(entry) for entry in value]


def main(release):
    lines = []
    for command in COMMANDS[release]:
        words = [sys.executable, "-P", "-m", "fdefgeom", *command.split(), "--format", "json"]
        printed = subprocess.run(words, stdout=subprocess.PIPE, check=True, cwd=FILES).stdout
        answer = json.loads(printed)
        lines.append(f'"{command}":{json.dumps(compact(answer), separators=(",", ":"))}')
    print("{", ",\n".join(lines), "}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
