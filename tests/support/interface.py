"""Print, as JSON, what a program can see of whichever hurstwatch is installed. It must run on every release."""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import pkgutil
import tempfile
from pathlib import Path

import numpy as np

import hurstwatch
from hurstwatch import cli
from hurstwatch.flows import summary
from hurstwatch.flows.pipeline import backfill_flow, monthly_flow


def list_attributes(thing):
    return [name for name in {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} if not name.startswith("_")]


def list_keys(document, path=""):
    """The path of every key. Counts, which are keys of `count_shares`, are data."""
    if isinstance(document, list):
        return [key for item in document for key in list_keys(item, path)]
    if not isinstance(document, dict):
        return []
    own = {f"{path}/{key}": item for key, item in document.items() if not str(key).isdigit()}
    return [*own, *(key for name, item in own.items() for key in list_keys(item, name))]


def describe_arguments(results):
    """Each function's, class's and method's arguments, in order."""
    public = {name: getattr(hurstwatch, name) for name in hurstwatch.__all__}
    public |= {"monthly_flow": monthly_flow.fn, "backfill_flow": backfill_flow.fn, "RunSummary": summary.RunSummary}
    for name, result in results.items():
        public |= {f"{name}.{method}": thing for method, thing in inspect.getmembers(type(result), inspect.isfunction)}
    return {
        name: [[p.name, p.kind.name, p.default is p.empty] for p in inspect.signature(thing).parameters.values()]
        for name, thing in public.items()
        if "._" not in name and not (inspect.isclass(thing) and issubclass(thing, Exception))
    }


def describe_errors():
    for module in pkgutil.walk_packages(hurstwatch.__path__, "hurstwatch."):
        if not module.name.endswith("__main__"):
            for name, kind in inspect.getmembers(importlib.import_module(module.name), inspect.isclass):
                if issubclass(kind, Exception) and kind.__module__.startswith("hurstwatch"):
                    yield f"bases of {name}", [base.__name__ for base in kind.__mro__]


def describe_flags():
    commands = next(a for a in cli.build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, parser in commands.choices.items():
        yield f"flags of {name}", [flag for action in parser._actions for flag in action.option_strings]
        for action in parser._actions:
            if action.choices and action.option_strings:
                yield f"choices of {name} {action.option_strings[-1]}", list(action.choices)


def describe_result(name, result):
    yield f"attributes of {name}", list_attributes(result)
    yield f"keys of {name}", list_keys(result.to_dict())
    yield f"columns of {name}", list(result.to_frame().columns)
    for attribute in list_attributes(result):
        part = getattr(result, attribute)
        part = part[0] if isinstance(part, list | tuple) and part else part
        if type(part).__module__.startswith("hurstwatch"):
            yield f"attributes of {name}.{attribute}", list_attributes(part)


def list_printed_keys(command, data):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as output:
        np.savetxt(Path(folder, "data.csv"), data, delimiter=",", header="a,b,c", comments="")
        assert cli.main([command, str(Path(folder, "data.csv")), "--format", "json"]) == 0
    return list_keys(json.loads(output.getvalue()))


def describe():
    panel = hurstwatch.simulate_panel(600, [0.3] * 3 + [0.7] * 3, seed=2)
    noise = np.random.default_rng(0).standard_normal((400, 3))
    trend, other = noise[:, :2].cumsum(axis=0).T
    tied = np.column_stack([trend, 2 * trend + noise[:, 2], other])

    results = {method: hurstwatch.estimate(panel, method) for method in ("paper", "robust")}
    estimates = {method: result.to_dict() for method, result in results.items()}
    names = {"keys of estimate's JSON": list_printed_keys("estimate", tied)}
    if "find_cointegration" in hurstwatch.__all__:
        results["cointegration"] = hurstwatch.find_cointegration(tied)
        names["keys of cointegration's JSON"] = list_printed_keys("cointegration", tied)
    for name, result in results.items():
        names.update(describe_result(name, result))
    names.update([*describe_errors(), *describe_flags()])
    names["attributes of RunSummary"] = list_attributes(summary.RunSummary)
    names["public names"] = [*hurstwatch.__all__, summary.RunFailedError.__name__]
    return {"file": hurstwatch.__file__, "arguments": describe_arguments(results), "names": names, "hurst": estimates}


if __name__ == "__main__":
    print(json.dumps(describe()))
