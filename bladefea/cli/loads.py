"""bladefea loads"""

import json

from bladefea.cli.terminal import AsJson, CaseFile, number, print_needs_approval, print_table, print_warnings, say


def loads(case: CaseFile, as_json: AsJson = False) -> None:
    """Print the particulars and the rule loads, without meshing."""
    from bladefea.assess.basis import design_basis
    from bladefea.assess.run import rule_loads
    from bladefea.case.read import read_case

    read = read_case(case)
    if as_json:
        print(json.dumps(rule_loads(read), indent=1))
        return
    basis = design_basis(read)
    say(read.title or str(case), "bold")
    if blade := basis.findings.parts.blade:
        say(
            f"EAR {blade.ear:.3f}, skew extent {blade.skew_extent_deg:.1f} deg; "
            f"one blade {blade.volume_m3:.4g} m3, {number(blade.mass_kg)} kg"
        )
    say()
    if ice := basis.ice:
        rows = ([load.title, key, number(load.value), load.clause] for key, load in ice.quantities.items())
        print_table([f"{ice.table.ice_class}, {ice.rule_set.name}", "key", "value", "clause"], rows, numbers=(2,))
    else:
        say("The case has no [ice] table, so there are no ice loads.")
    say()
    rows = ([assumption.key, _shown(assumption.value), assumption.reason] for assumption in basis.findings.assumptions)
    print_table(["assumed", "value", "why"], rows)
    print_warnings(basis.findings.warnings)
    print_needs_approval(basis.findings.needs_approval)


def _shown(value: float | str | bool) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
