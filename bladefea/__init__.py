"""Finite element strength checks of ship propeller blades in ice.

The names in `__all__` are the public API; the modules behind them may change. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bladefea.assess.basis import case_blade as case_blade
    from bladefea.assess.run import check as check
    from bladefea.assess.run import rule_loads as rule_loads
    from bladefea.case.read import make_case as make_case
    from bladefea.case.read import read_case as read_case
    from bladefea.case.schema import Case as Case
    from bladefea.checks import Check as Check
    from bladefea.errors import AnalysisError as AnalysisError
    from bladefea.errors import InputError as InputError
    from bladefea.examples import example_path as example_path
    from bladefea.exchange.decks import write_deck as write_deck
    from bladefea.exchange.meshes import write_mesh as write_mesh
    from bladefea.exchange.step import write_step as write_step
    from bladefea.exchange.surface import write_surface as write_surface
    from bladefea.external.post.run import post as post
    from bladefea.fem.loads import patch_load as patch_load
    from bladefea.fem.mass import rotation_forces as rotation_forces
    from bladefea.fem.model import blade_model as blade_model
    from bladefea.fem.model import solve as solve
    from bladefea.fem.modes import natural_modes as natural_modes
    from bladefea.fem.pressure_field import field_from_points as field_from_points
    from bladefea.fem.pressure_field import field_load as field_load
    from bladefea.fem.stress import von_mises as von_mises
    from bladefea.geometry.blade import Blade as Blade
    from bladefea.geometry.patch import Patch as Patch
    from bladefea.geometry.read import make_blade as make_blade
    from bladefea.geometry.read import read_blade as read_blade
    from bladefea.geometry.read import series_blade as series_blade
    from bladefea.geometry.write import write_tables as write_tables
    from bladefea.materials import Material as Material
    from bladefea.materials import material as material
    from bladefea.mesh.blade_mesh import mesh_blade as mesh_blade
    from bladefea.monitoring.run import monitor as monitor
    from bladefea.report.html.page import write_report as write_report
    from bladefea.results.result import Result as Result
    from bladefea.results.store import read_result as read_result
    from bladefea.results.store import save_result as save_result
    from bladefea.study.sizing import Sizing as Sizing
    from bladefea.study.sizing import size as size
    from bladefea.study.sweeps import Sweep as Sweep
    from bladefea.study.sweeps import sweep as sweep
    from bladefea.view.parts import blade_parts as blade_parts
    from bladefea.view.window import blade_plotter as blade_plotter

    __version__: str

_MODULES = {
    "assess.basis": ("case_blade",),
    "monitoring.run": ("monitor",),
    "external.post.run": ("post",),
    "results.result": ("Result",),
    "assess.run": ("check", "rule_loads"),
    "case.read": ("make_case", "read_case"),
    "case.schema": ("Case",),
    "checks": ("Check",),
    "errors": ("AnalysisError", "InputError"),
    "examples": ("example_path",),
    "exchange.decks": ("write_deck",),
    "exchange.meshes": ("write_mesh",),
    "exchange.step": ("write_step",),
    "exchange.surface": ("write_surface",),
    "fem.loads": ("patch_load",),
    "fem.mass": ("rotation_forces",),
    "fem.model": ("blade_model", "solve"),
    "fem.modes": ("natural_modes",),
    "fem.pressure_field": ("field_from_points", "field_load"),
    "fem.stress": ("von_mises",),
    "geometry.blade": ("Blade",),
    "geometry.patch": ("Patch",),
    "geometry.read": ("make_blade", "read_blade", "series_blade"),
    "geometry.write": ("write_tables",),
    "materials": ("Material", "material"),
    "mesh.blade_mesh": ("mesh_blade",),
    "report.html.page": ("write_report",),
    "results.store": ("read_result", "save_result"),
    "view.window": ("blade_plotter",),
    "view.parts": ("blade_parts",),
    "study.sizing": ("Sizing", "size"),
    "study.sweeps": ("Sweep", "sweep"),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            from importlib.metadata import version

            return version("bladefea")
        if name not in _HOMES:
            raise AttributeError(f"module 'bladefea' has no attribute {name!r}")
        return getattr(importlib.import_module(f"bladefea.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
