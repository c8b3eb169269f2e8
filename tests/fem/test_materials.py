"""The named alloys, and a material of the user's own."""

import pytest

from bladefea import InputError
from bladefea.materials import MATERIALS, alloy_family


def test_every_alloy_has_the_family_of_ur_i3_table_15():
    copper = dict.fromkeys(["CU1", "CU2", "CU3", "CU4"], "copper")
    stainless = dict.fromkeys(["12Cr1Ni", "13Cr4Ni", "16Cr5Ni", "19Cr10Ni"], "stainless")
    assert {name: alloy_family(name) for name in MATERIALS} == copper | stainless


def test_the_family_does_not_depend_on_the_spelling():
    assert alloy_family("cu 3") == "copper"
    assert alloy_family("13Cr6Ni") == "stainless"
    with pytest.raises(InputError, match="not a known material"):
        alloy_family("CU9")
