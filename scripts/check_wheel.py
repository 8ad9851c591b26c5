"""Use the installed package as a user would. Run it in an empty folder outside the checkout."""

import json
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import fdefgeom as fg


def main() -> None:
    assert Path(fg.__file__).is_relative_to(sys.prefix), "the checkout hides the installed package"
    assert files(fg).joinpath("py.typed").is_file()
    fg.datasets.china_985().to_frame().to_csv("units.csv")
    columns = ["--inputs", "Researchers,Size", "--outputs", "NSA,SB,HP"]
    for name in ("result.json", "result.xlsx", "report.html"):
        subprocess.run(["fdefgeom", "analyze", "units.csv", *columns, "--out", name], check=True)
    result = json.loads(Path("result.json").read_text(encoding="utf-8"))
    assert (len(result["extreme"]), len(result["facets"])) == (12, 17)
    assert result["robust_groups"] == [["WHU"]]
    subprocess.run(["fdefgeom", "reproduce"], check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    main()
