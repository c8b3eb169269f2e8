"""Records a release: the files that it writes, and the names, arguments, flags and keys that it has.

To record the next release, copy the latest `cases` to tests/released/VERSION/cases and add the new keys to them. Then
run this script with that release installed, and commit the folder:

    python tests/support/record_release.py VERSION

It writes interface.json and written.zip, and test_releases.py finds the new folder by itself.
Never record a release again with later code, and never edit its folder.
"""

import csv
import dataclasses
import inspect
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Literal, get_args, get_origin

import numpy as np
import typer.main
from pydantic import BaseModel

import bladefea
from bladefea.cli.app import app

RELEASED = Path(__file__).parents[1] / "released"
REQUIRED = "required"
# The arguments of `check` for each case. The edges are slow, so only two cases have them.
CHECKS = {
    "open": {"only": "blade"},
    "line": {},
    "pod": {},
    "baltic": {"only": "blade,shaft,appendages", "converge": True},
    "series": {},
    "tunnel": {},
}
# Only this result keeps its stress.vtu, since that file is large.
WITH_MESH = "open"


def run_check(name, cases, out):
    result = bladefea.check(bladefea.read_case(cases / name / "case.toml"), **CHECKS[name])
    bladefea.save_result(result if name == WITH_MESH else bladefea.Result(result.data), out)
    return result


def run_post(cases, out):
    """Reads the stresses of a check as if another solver had made them, and a load-deflection curve."""
    with tempfile.TemporaryDirectory() as folder:
        run_check(WITH_MESH, cases, Path(folder))
        files = [Path(folder) / "stress.vtu", cases / WITH_MESH / "curve.csv"]
        result = bladefea.post(bladefea.read_case(cases / WITH_MESH / "case.toml"), files)
    bladefea.save_result(bladefea.Result(result.data), out)
    return result


def run_monitor(cases, out):
    command = [sys.executable, "-m", "bladefea", "monitor", cases / "line/case.toml", cases / "line/log.csv"]
    subprocess.run([*command, "--out", out], check=True, capture_output=True)
    (out / "monitor.html").unlink()


def run_loads(cases, out):
    loads = bladefea.rule_loads(bladefea.read_case(cases / "line/case.toml"))
    write_json(loads, out / "loads.json")


def run_sizing(cases, out):
    bladefea.size(bladefea.read_case(cases / "tunnel/case.toml")).write(out)


def run_sweep(cases, out):
    case = bladefea.read_case(cases / "open/case.toml")
    vary = {"propeller.rpm": [140, 150]}
    return bladefea.sweep(case, vary, cases=cases / "open/variants.csv", out=out, only="blade", workers=1)


OTHER_RUNS = {"post": run_post, "monitor": run_monitor, "loads": run_loads, "sizing": run_sizing, "sweep": run_sweep}
RUNS = [*CHECKS, *OTHER_RUNS]


def run(name, cases, out):
    """Makes one run into the folder `out`, and lists the fields of its stress.vtu in fields.txt."""
    out.mkdir(parents=True)
    result = run_check(name, cases, out) if name in CHECKS else OTHER_RUNS[name](cases, out)
    if isinstance(result, bladefea.Result):
        (out / "fields.txt").write_text("\n".join(result.fields), encoding="utf-8")
    for lock in out.rglob(".lock"):
        lock.unlink()


def names_in(folder):
    """The names of a run's files, keys, checks, columns and fields. No value is among them."""
    names = {f"file {path.name}" for path in folder.iterdir()}
    for path in folder.glob("*.json"):
        data = json.loads(path.read_text(encoding="utf-8"))
        names |= {f"{path.name}: {key}" for key in key_paths(data)}
        names |= {f"check {check['id']}" for check in data.get("checks", ())}
    for path in folder.glob("*.csv"):
        headings = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        names |= {f"{path.name}: {heading}" for heading in headings}
    for path in folder.glob("fields.txt"):
        names |= {f"field {name}" for name in path.read_text(encoding="utf-8").splitlines()}
    return names


def key_paths(value, path=""):
    """The path of every key, such as "checks[].at.r_R"."""
    if isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{key}" if path else key
            yield inner
            yield from key_paths(item, inner)
    elif isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")


class Interface:
    """The public interface of the installed bladefea.

    `parameters` holds each function, method, command and table of the case file: the `order` of what is given by
    position, and the `defaults` of all. `names` holds the attributes of each object, and the choices of each key.
    """

    def __init__(self):
        self.parameters = {}
        self.names = {"bladefea": list(bladefea.__all__)}
        for name in bladefea.__all__:
            self.add_public(name, getattr(bladefea, name))
        for label, value in returned_objects().items():
            self.add_attributes(label, type(value), dir(value))
        self.add_table("case", bladefea.Case)
        program = typer.main.get_command(app)
        self.add_command("bladefea", program)
        for name, command in program.commands.items():
            self.add_command(f"bladefea {name}", command)

    def add_public(self, name, value):
        if not inspect.isclass(value):
            self.add_function(name, value)
        elif issubclass(value, Exception):
            self.names[f"{name}: base classes"] = [base.__name__ for base in value.__mro__[1:]]
        elif value is not bladefea.Case:
            self.add_function(name, value)
            fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            self.add_attributes(name, value, [*dir(value), *fields])

    def add_function(self, label, function):
        order = []
        defaults = {}
        for name, parameter in inspect.signature(function).parameters.items():
            if name == "self" or name.startswith("_"):
                continue
            if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                defaults[parameter.kind.description] = "optional"
                continue
            if parameter.kind != parameter.KEYWORD_ONLY:
                order.append(name)
            key = f"{name} (by position only)" if parameter.kind == parameter.POSITIONAL_ONLY else name
            defaults[key] = REQUIRED if parameter.default is parameter.empty else repr(parameter.default)
        self.parameters[label] = {"order": order, "defaults": defaults}

    def add_attributes(self, label, kind, names):
        public = sorted({name for name in names if not name.startswith("_")})
        self.names[f"{label}: attributes"] = public
        for name in public:
            if inspect.isfunction(method := getattr(kind, name, None)):
                self.add_function(f"{label}.{name}", method)

    def add_table(self, label, table):
        defaults = {}
        for name, field in table.model_fields.items():
            key = field.alias or name
            default = "{}" if field.default_factory else repr(field.default)
            defaults[key] = REQUIRED if field.is_required() else default
            for part in annotation_parts(field.annotation):
                if get_origin(part) is Literal:
                    self.names.setdefault(f"{label}.{key}: choices", []).extend(get_args(part))
                elif inspect.isclass(part) and issubclass(part, BaseModel):
                    self.add_table(f"{label}.{key}", part)
        self.parameters[label] = {"order": [], "defaults": defaults}
        self.add_attributes(label, table, {*dir(table), *table.model_fields} - {*dir(BaseModel)})

    def add_command(self, label, command):
        order = []
        defaults = {}
        for parameter in command.params:
            default = REQUIRED if parameter.required else repr(parameter.default)
            repeats = "..." if parameter.multiple or parameter.nargs == -1 else ""
            if parameter.param_type_name == "argument":
                # The user never types an argument's name, so it goes by its place.
                order.append(f"argument {len(order) + 1}{repeats}")
                defaults[order[-1]] = default
            else:
                value = "" if parameter.is_flag else " VALUE"
                defaults |= {flag + value + repeats: default for flag in (*parameter.opts, *parameter.secondary_opts)}
        self.parameters[label] = {"order": order, "defaults": defaults}


def annotation_parts(annotation):
    yield annotation
    for argument in get_args(annotation):
        yield from annotation_parts(argument)


def returned_objects():
    """What the public functions return, where its class has no public name."""
    blade = bladefea.series_blade("B", diameter_m=3.0, blades=4, ear=0.55, pitch_ratio=0.9)
    mesh = bladefea.mesh_blade(blade, refine=0.2)
    model = bladefea.blade_model(mesh, bladefea.material("CU3"))
    load = bladefea.patch_load(mesh, bladefea.Patch("face"), force_kN=100)
    points_mm = mesh.points_mm[mesh.assessed]
    field = bladefea.field_from_points(blade, points_mm, np.ones(len(points_mm)))
    return {
        "mesh_blade()": mesh,
        "mesh_blade().location()": mesh.location(0),
        "blade_model()": model,
        "patch_load()": load,
        "solve()[0]": bladefea.solve(model, [load.forces_N])[0],
        "natural_modes()[0]": bladefea.natural_modes(model, 1)[0],
        "field_from_points()": field,
        "field_load()": bladefea.field_load(mesh, field, max_uncovered_percent=95),
        "series_blade().radial": blade.radial,
        "series_blade().profiles[0]": blade.profiles[0],
        "series_blade().assumptions[0]": blade.assumptions[0],
    }


def write_json(data, path):
    path.write_text(json.dumps(data, indent=1) + "\n", encoding="utf-8", newline="\n")


def record(folder):
    write_json(vars(Interface()), folder / "interface.json")
    with tempfile.TemporaryDirectory() as written:
        for name in RUNS:
            run(name, folder / "cases", Path(written) / name)
        shutil.make_archive(folder / "written", "zip", written)


if __name__ == "__main__":
    record(RELEASED / sys.argv[1])
