"""The symbols of the hub's inputs. They follow CG-0041 Sec.3, and a check's working keeps those that it uses."""

from bladefea.case.hub import Bolts, HubTable
from bladefea.geometry.blade import Blade
from bladefea.working import Working


def hub_givens(blade: Blade, table: HubTable) -> Working:
    work = Working()
    work.given("D", blade.diameter_mm / 1000, "m", "the propeller's diameter", "propeller.diameter_m")
    work.given("d", blade.hub_diameter_mm / 1000, "m", "the hub's diameter", "propeller.hub_diameter_m")
    work.given("Z", blade.blades, "", "the number of blades", "propeller.blades")
    work.given("P_07", float(blade.pitch_mm(0.7)) / 1000, "m", "the pitch at 0.7R", "the blade's sections")
    _fastening(work, table)
    _mechanism(work, table)
    _servo(work, table)
    _rod(work, table)
    return work


def _bolts(work: Working, bolts: Bolts, index: str, key: str) -> None:
    work.given(f"N_{index}", bolts.count, "", "the number of bolts", f"{key}.count")
    work.given(f"D_{index}", bolts.least_diameter_mm, "mm", "a bolt's least diameter", f"{key}.least_diameter_mm")
    work.given(f"sigma_pre_{index}", bolts.prestress_MPa, "MPa", "the bolts' pre-stress", f"{key}.prestress_MPa")
    work.given(f"sigma_y_{index}", bolts.yield_MPa, "MPa", "the bolts' yield strength", f"{key}.yield_MPa")


def _fastening(work: Working, table: HubTable) -> None:
    if bolts := table.blade_bolts:
        key = "hub.blade_bolts"
        _bolts(work, bolts, "bblt", key)
        work.given("D_thr", bolts.thread_diameter_mm, "mm", "a bolt's thread diameter", f"{key}.thread_diameter_mm")
        work.given("PCD", bolts.pitch_circle_mm, "mm", "the bolts' pitch circle", f"{key}.pitch_circle_mm")
        work.given("r_bblt", bolts.plane_radius_mm, "mm", "the bolt plane's radius", f"{key}.plane_radius_mm")
        work.given("mu_fl", bolts.friction_coefficient, "", "the flange's friction", f"{key}.friction_coefficient")
    if pins := table.dowel_pins:
        key = "hub.dowel_pins"
        work.given("z_pin", pins.count, "", "the number of pins", f"{key}.count")
        work.given("d_pin", pins.diameter_mm, "mm", "a pin's diameter", f"{key}.diameter_mm")
        work.given("PCD_pin", pins.pitch_circle_mm, "mm", "the pins' pitch circle", f"{key}.pitch_circle_mm")
        work.given("sigma_y_pin", pins.yield_MPa, "MPa", "the pins' yield strength", f"{key}.yield_MPa")
    if carrier := table.carrier:
        key = "hub.carrier"
        work.given("D_blc", carrier.diameter_mm, "mm", "the carrier's effective diameter", f"{key}.diameter_mm")
        work.given("D_iblc", carrier.inner_diameter_mm, "mm", "the carrier's bore", f"{key}.inner_diameter_mm")
        work.given("B_blc", carrier.breadth_mm, "mm", "the bearing face's breadth", f"{key}.breadth_mm")
        work.given("T_blc", carrier.thickness_mm, "mm", "the bearing ring's thickness", f"{key}.thickness_mm")
        work.given("sigma_y_blc", carrier.yield_MPa, "MPa", "the carrier's yield strength", f"{key}.yield_MPa")
        work.given("mu_blc", carrier.friction_coefficient, "", "the bearing's friction", f"{key}.friction_coefficient")


def _mechanism(work: Working, table: HubTable) -> None:
    if crank := table.crank:
        key = "hub.crank"
        work.given("R_crp", crank.radius_mm, "mm", "the crank pin's eccentricity", f"{key}.radius_mm")
        work.given("phi_0", crank.zero_pitch_angle_deg, "°", "the angle at zero pitch", f"{key}.zero_pitch_angle_deg")
    if pin := table.crank_pin:
        key = "hub.crank_pin"
        work.given("D_cr", pin.diameter_mm, "mm", "the crank pin's diameter", f"{key}.diameter_mm")
        work.given("H_cr", pin.height_mm, "mm", "the crank pin's height", f"{key}.height_mm")
        work.given("sigma_y_cr", pin.yield_MPa, "MPa", "the crank pin's yield strength", f"{key}.yield_MPa")
    if block := table.guide_block:
        key = "hub.guide_block"
        work.given("B_gb", block.breadth_mm, "mm", "the guide block's breadth", f"{key}.breadth_mm")
        work.given("H_gb", block.height_mm, "mm", "the guide block's height", f"{key}.height_mm")
        work.given("sigma_y_gb", block.yield_MPa, "MPa", "the guide block's yield strength", f"{key}.yield_MPa")
    if wall := table.retaining_wall:
        key = "hub.retaining_wall"
        work.given("t_rw", wall.thickness_mm, "mm", "the wall's thickness", f"{key}.thickness_mm")
        work.given("H_rw", wall.height_mm, "mm", "the wall's height", f"{key}.height_mm")
        work.given("sigma_y_rw", wall.yield_MPa, "MPa", "the wall's yield strength", f"{key}.yield_MPa")


def _servo(work: Working, table: HubTable) -> None:
    if servo := table.servo:
        key = "hub.servo"
        work.given("A_servo", servo.piston_area_mm2, "mm2", "the piston's smaller area", f"{key}.piston_area_mm2")
        work.given("p_design", servo.design_pressure_bar, "bar", "the design pressure", f"{key}.design_pressure_bar")
        work.given("p_relief", servo.relief_pressure_bar, "bar", "the relief setting", f"{key}.relief_pressure_bar")
    if cylinder := table.cylinder:
        key = "hub.cylinder"
        work.given("D_cyl", cylinder.diameter_mm, "mm", "the cylinder's outer diameter", f"{key}.diameter_mm")
        work.given("t_wall", cylinder.wall_mm, "mm", "the wall's thickness", f"{key}.wall_mm")
        work.given("t_end", cylinder.end_thickness_mm, "mm", "the dished end's thickness", f"{key}.end_thickness_mm")
        work.given("sigma_y_cyl", cylinder.yield_MPa, "MPa", "the cylinder's yield strength", f"{key}.yield_MPa")
    if table.cylinder_bolts:
        _bolts(work, table.cylinder_bolts, "cblt", "hub.cylinder_bolts")


def _rod(work: Working, table: HubTable) -> None:
    if (rod := table.rod) is None:
        return
    key = "hub.rod"
    work.given("D_pp", rod.diameter_mm, "mm", "the rod's representative diameter", f"{key}.diameter_mm")
    work.given("D_ppo", rod.bore_mm, "mm", "the rod's bore", f"{key}.bore_mm")
    work.given("L_pp", rod.support_distance_mm, "mm", "the span between supports", f"{key}.support_distance_mm")
    work.given("E_pp", rod.youngs_modulus_GPa, "GPa", "the rod's Young's modulus", f"{key}.youngs_modulus_GPa")
    if rod.bolts:
        _bolts(work, rod.bolts, "ppblt", "hub.rod.bolts")
        work.given("k_ppblt", rod.bolts.bolt_factor, "", "the bolts' share of the load", "hub.rod.bolts.bolt_factor")
    if fit := rod.shrink_fit:
        key = "hub.rod.shrink_fit"
        work.given("D_fit", fit.diameter_mm, "mm", "the fit's diameter", f"{key}.diameter_mm")
        work.given("t_crh", fit.length_mm, "mm", "the fit's length", f"{key}.length_mm")
        work.given("D_crh", fit.cross_head_width_mm, "mm", "the cross head's width", f"{key}.cross_head_width_mm")
        work.given("E_crh", fit.youngs_modulus_GPa, "GPa", "the cross head's modulus", f"{key}.youngs_modulus_GPa")
        work.given("nu", fit.poisson, "", "Poisson's ratio", f"{key}.poisson")
        work.given("mu_fit", fit.friction_coefficient, "", "the fit's friction", f"{key}.friction_coefficient")
        work.given("sigma_y_crh", fit.yield_MPa, "MPa", "the cross head's yield strength", f"{key}.yield_MPa")
