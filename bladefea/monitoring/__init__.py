"""Shaft damage and remaining life from measured torque.

The package is not called `monitor`, because importing it would then hide the public function of that name.
"""
