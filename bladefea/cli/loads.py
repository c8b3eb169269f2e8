"""bladefea loads"""

import json

from bladefea.cli.terminal import AsJson, CaseFile, number, print_table, print_warnings, say


def loads(case: CaseFile, as_json: AsJson = False) -> None:
    """Print the particulars and the rule loads, without meshing."""
    from bladefea.assess.run import rule_loads
    from bladefea.case.read import read_case

    data = rule_loads(read_case(case))
    if as_json:
        print(json.dumps(data, indent=1))
        return
    blade = data["blade"]
    say(data["title"] or str(case), "bold")
    say(
        f"EAR {blade['ear']:.3f}, skew extent {blade['skew_extent_deg']:.1f} deg; "
        f"one blade {blade['volume_m3']:.4g} m3, {number(blade['mass_kg'])} kg"
    )
    say()
    if data["loads"]:
        rows = ([key, number(value), data["load_trace"][key]["clause"]] for key, value in data["loads"].items())
        print_table([f"{data['ice']['class']}, {data['ice']['rules']}", "value", "clause"], rows, numbers=(1,))
    else:
        say("The case has no [ice] table, so there are no ice loads.")
    say()
    rows = ([entry["key"], str(entry["value"]), entry["reason"]] for entry in data["assumptions"])
    print_table(["assumed", "value", "why"], rows)
    print_warnings(data["warnings"])
