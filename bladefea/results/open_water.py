"""The values behind the open-water checks, under the symbols of DNVGL-CG-0039."""

from bladefea.results.model import Model


class AheadSection(Model):
    """One section when running ahead (Sec.2). `a` is its skew coefficient, `h` its pitch ratio and `f` its camber."""

    r_R: float
    C_m: float
    e_m: float
    h: float
    theta_deg: float
    t_mm: float
    t005_mm: float
    t095_mm: float
    f_mm: float
    K_sk: float
    K_str: float
    K_thick: float
    K_bm: float
    K_m: float
    K_f: float
    K_e: float
    sigma_m_MPa: float
    allowable_MPa: float
    safety_factor: float
    a: float
    required_thickness_mm: float
    fe_stress_MPa: float
    fe_centrifugal_MPa: float


class Ahead(Model):
    """Running ahead (Sec.2). The `sections` are "root" and "06R". `V_m_s` and `delta_w` are None if Mt is given."""

    K_Q: float
    K_T: float
    thrust_kN: float
    V_m_s: float | None = None
    delta_w: float | None = None
    Mt: float
    tip_speed_m_s: float
    centrifugal: bool
    sections: dict[str, AheadSection]


class Astern(Model):
    """Turning astern (Sec.3). `K_BA_with_e_aft` is K_BA by the other reading of the sign of e."""

    C08_m: float
    C095_m: float
    e08_m: float
    e095_m: float
    t0808_mm: float
    K_Tha: float
    K_QA: float
    K_BA: float
    K_BA_with_e_aft: float
    K_thick: float
    h_s_m: float
    n_BA_rps: float
    n_cav_rps: float
    thrust_kN: float
    sigma_08_MPa: float
    fe_stress_MPa: float
    safety_factor: float


class Tunnel(Model):
    """The root section of a tunnel thruster (Sec.4)."""

    thrust_kN: float
    r_t: float
    theta_deg: float
    F_qf_kN: float
    M_th_kNm: float
    M_q_kNm: float
    C_m: float
    t_mm: float
    K_thick: float
    sigma_All_MPa: float
    sigma_m_MPa: float
    fe_stress_MPa: float
    safety_factor: float
    required_thickness_mm: float


class Fillet(Model):
    """The root fillet (Sec.5 [1]). The stresses are None if the blade is modelled without a fillet."""

    radius_mm: float
    required_radius_mm: float
    fe_stress_MPa: float | None = None
    allowable_MPa: float | None = None


class OpenWaterResult(Model):
    """A tunnel thruster has `tunnel`. Any other propeller has `ahead`, and `astern` if its shaft can turn astern."""

    D_m: float
    Z: int
    n_rps: float
    P_W: float
    r_root: float
    h_m: float
    stainless: bool
    ahead: Ahead | None = None
    tunnel: Tunnel | None = None
    fillet: Fillet
    astern: Astern | None = None
