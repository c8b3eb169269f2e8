"""The blade's lowest natural frequencies and mode shapes. No rule limits them, so there is no check."""

import numpy as np

from bladefea.assess.job import Job
from bladefea.case.base import defaults_used
from bladefea.checks import Assumption
from bladefea.fem.modes import natural_modes, strain_energy
from bladefea.results.blade import BladeMode
from bladefea.results.findings import Findings, Parts


def mode_findings(job: Job) -> Findings:
    table = job.basis.case.modes
    if table is None:
        return Findings()
    mesh = job.mesh
    model = job.model
    with job.stages.run("modes"):
        modes = natural_modes(model, table.count)
    in_hub = mesh.r_R[mesh.tets].mean(axis=1) < mesh.blade.hub_r_R
    entries = []
    for number, mode in enumerate(modes, 1):
        energy = strain_energy(model, mode.shape)
        entries.append(
            BladeMode(
                number=number,
                frequency_Hz=mode.frequency_Hz,
                at=mesh.location(int(np.argmax(np.linalg.norm(mode.shape, axis=1)))),
                energy_in_hub_percent=100 * energy[in_hub].sum() / energy.sum(),
            )
        )
    clamp = (
        f"inside the hub (r/R {mesh.blade.hub_r_R:.3f}); the part between holds "
        f"{entries[0].energy_in_hub_percent:.0f}% of the first mode's strain energy, and a stiffer hub "
        "would raise the frequencies"
    )
    assumptions = [
        *defaults_used(table, "modes"),
        Assumption("modes", "in air, at rest", "water adds mass, so the frequencies in service are lower"),
        Assumption("clamp of the modes", float(mesh.r_R.min()), clamp),
    ]
    fields = {f"mode {number} shape": mode.shape for number, mode in enumerate(modes, 1)}
    return Findings(assumptions=assumptions, fields=fields, parts=Parts(modes=tuple(entries)))
