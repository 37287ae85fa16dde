#!/usr/bin/env python3
"""Checks that the claims of a bundled experiment can fail.

It runs damaged copies of the experiment, with too few steps or with the wrong parameters that damage/PAPER.toml lists,
and requires the verdicts to change. See "The damage test" in docs/tables-and-verdicts.md.
"""
import argparse
import copy
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

try:
    import tomllib
except ImportError:
    print("skipped: this test needs Python 3.11")
    sys.exit(77)

FEW_STEPS = 2
AS_EXPECTED = {"holds", "refuted, as expected"}
REVERSED = {"REFUTED, but expected to hold", "HOLDS, but expected to be refuted"}
WAS_CUT = f"SELECT count(*) AS holds FROM current WHERE status = 'max_iterations' AND iterations = {FEW_STEPS}"


def as_list(value):
    return value if isinstance(value, list) else [value]


def toml_of(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml_of(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_of, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def limited(experiment, steps):
    """The experiment with no case allowed more than `steps` steps."""
    experiment = copy.deepcopy(experiment)
    experiment.setdefault("stop", {}).setdefault("max_iterations", steps)
    for owner in [experiment, *as_list(experiment["method"])]:
        stop = owner.get("stop", {})
        if "max_iterations" in stop:
            limits = as_list(stop["max_iterations"])
            stop["max_iterations"] = sorted({min(limit, steps) if isinstance(limit, (int, float)) else steps
                                             for limit in limits})
    return experiment


def with_wrong_parameter(text, wrong):
    """The experiment with the replacements of one `wrong` entry applied to its text."""
    for old, new in wrong["replace"].items():
        if old not in text:
            sys.exit(f"'{wrong['what']}': the experiment has no text {old!r}")
        text = text.replace(old, new)
    experiment = tomllib.loads(text)
    return limited(experiment, wrong["max_iterations"]) if "max_iterations" in wrong else experiment


class Bench:
    """Runs damaged copies of one experiment, and judges the original claims on them."""

    def __init__(self, splitlab, file, database):
        self.splitlab, self.file, self.database = splitlab, file, database
        original = tomllib.loads(file.read_text())
        inherited = {"endings": original["endings"]} if "endings" in original else {}
        self.claims = [inherited | claim for claim in as_list(original.get("claim", []))]

    def variants(self):
        """Yields three variants of each claim.

        "written" is the claim unchanged, "bare" lacks its `endings`, and "cut" holds if a case of it ran out of steps.
        """
        for number, claim in enumerate(self.claims):
            bare = {key: value for key, value in claim.items() if key != "endings"}
            yield claim | {"statement": f"written {number}"}
            yield bare | {"statement": f"bare {number}"}
            yield bare | {"statement": f"cut {number}", "condition": WAS_CUT, "expect": "holds"}

    def verdicts(self, experiment):
        """Runs a damaged experiment. Returns, for each variant, the list of verdicts in the order of the claims."""
        damaged = {key: value for key, value in experiment.items()
                   if key not in ("endings", "table", "published", "plot")} | {"claim": list(self.variants())}
        self.file.write_text("".join(f"{key} = {toml_of(value)}\n" for key, value in damaged.items()))
        for command in ("run", "check"):
            done = subprocess.run([self.splitlab, command, self.file, "--db", self.database],
                                  capture_output=True, text=True)
            if done.returncode not in (0, 1):
                sys.exit(f"the damaged file is refused:\n{done.stderr}")
        verdicts = {"written": [], "bare": [], "cut": []}
        for verdict, variant in re.findall(r"^(\S.*): (written|bare|cut) \d+ \(", done.stdout, re.MULTILINE):
            verdicts[variant].append(verdict)
        assert all(len(found) == len(self.claims) for found in verdicts.values()), done.stdout
        return verdicts


def oversights(bench, wrongs):
    """Yields (damage, statement) for each claim that overlooks a damage; the statement is None if all do."""
    text = bench.file.read_text()
    statements = [claim["statement"] for claim in bench.claims]

    def reversed_by(what, verdicts):
        numbers = {number for number, verdict in enumerate(verdicts["bare"]) if verdict in REVERSED}
        print(f"{what}: reverses the claims {[number + 1 for number in sorted(numbers)]}", flush=True)
        return numbers

    cut = bench.verdicts(limited(tomllib.loads(text), FEW_STEPS))
    if set(cut["cut"]).isdisjoint(AS_EXPECTED | REVERSED):
        sys.exit(f"cannot tell which cases were cut short: the verdicts are {cut['cut']}")
    for statement, verdict, was_cut in zip(statements, cut["written"], cut["cut"]):
        if was_cut == "holds" and verdict in AS_EXPECTED:
            yield "steps", statement
    can_fail = reversed_by(f"{FEW_STEPS} steps", cut)
    for wrong in wrongs:
        noticing = reversed_by(wrong["what"], bench.verdicts(with_wrong_parameter(text, wrong)))
        can_fail |= noticing
        if not noticing:
            yield wrong["what"], None
    for number, statement in enumerate(statements):
        if number not in can_fail:
            yield "parameter", statement


def complaints(bench, data):
    """Yields a message for each oversight that `data` does not exempt, and for each exemption that is not needed."""
    exemptions = data.get("exempt", [])
    unused = list(exemptions)
    overlooked = list(oversights(bench, data.get("wrong", [])))
    for damage, statement in overlooked:
        covering = [one for one in exemptions
                    if statement and one["from"] == damage and statement.startswith(one["claim"]) and one["reason"]]
        unused = [one for one in unused if one not in covering]
        if statement is None:
            yield f"no claim notices '{damage}'"
        elif not covering and damage == "steps":
            yield f"passes on runs cut to {FEW_STEPS} steps (give it `endings`): {statement}"
        elif not covering:
            yield f"no damage reverses its verdict: {statement}"
    for one in unused:
        yield f"needless exemption from '{one['from']}': {one['claim']}"
    if not data.get("wrong") and sum(damage == "parameter" for damage, _ in overlooked) < len(bench.claims):
        yield "no wrong parameter is listed for this experiment"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("splitlab")
    parser.add_argument("file", type=Path, help="experiments/PAPER/NAME.toml")
    parser.add_argument("--db", type=Path, help="results to start from, so that only damaged cases run; left as it is")
    arguments = parser.parse_args()
    folder = arguments.file.resolve().parent
    data_file = Path(__file__).with_name("damage") / f"{folder.name}.toml"
    data = tomllib.loads(data_file.read_text()) if data_file.exists() else {}
    found = [f"{data_file.name} names an experiment that does not exist: {name}"
             for name in data if not (folder / f"{name}.toml").exists()]
    with tempfile.TemporaryDirectory() as scratch:
        copied = shutil.copytree(folder, Path(scratch, folder.name))
        database = Path(scratch, "results.db")
        if arguments.db:
            shutil.copy(arguments.db, database)
        bench = Bench(arguments.splitlab, copied / arguments.file.name, database)
        if bench.claims:
            found += complaints(bench, data.get(arguments.file.stem, {}))
    for complaint in found:
        print("FAILED:", complaint)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
