"""Works out printed formulas, as a surveyor would with a calculator."""

import ast
import math
from functools import cache

import pytest
from scipy import special

NAMES = {
    **{name: getattr(math, name) for name in ("pi", "sqrt", "exp", "log10", "radians", "degrees")},
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    "min": min,
    "max": max,
    "abs": abs,
    "ln": math.log,
    "Gamma": math.gamma,
    "lower_gamma": lambda a, x: math.gamma(a) * special.gammainc(a, x),
    "sum_i": lambda term, count: sum(term(i) for i in range(1, round(count) + 1)),
    "__builtins__": {},
}


@cache
def _compiled(formula):
    tree = ast.parse(formula.replace("^", "**"), mode="eval")
    for node in list(ast.walk(tree)):
        if isinstance(node, ast.Call) and node.func.id == "sum_i":
            node.args[0] = ast.parse(f"lambda i: {ast.unparse(node.args[0])}", mode="eval").body
    return compile(ast.fix_missing_locations(tree), formula, "eval")


def worked_out(formula, values=None):
    return eval(_compiled(formula), NAMES | (values or {}))


def assert_working(steps, name):
    """Each formula gives its step's value from the steps before it, and each condition holds."""
    values = {}
    for step in steps:
        where = f"{name}: {step}"
        if step["formula"]:
            assert worked_out(step["formula"], values) == pytest.approx(step["value"], rel=1e-9, abs=1e-12), where
        else:
            assert step["remark"], where
        if step["condition"]:
            assert worked_out(step["condition"], values), where
        values[step["symbol"]] = step["value"]


def workings(data, name="results"):
    """Every list of steps in a part of results.json or monitor.json, with the name of its owner."""
    if isinstance(data, dict):
        if data.get("steps"):
            yield data.get("id", name), data["steps"]
        for key, item in data.items():
            if key != "steps":
                yield from workings(item, key)
    elif isinstance(data, list) and data and isinstance(data[0], dict):
        for item in data:
            yield from workings(item, name)
