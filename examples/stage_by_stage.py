"""A linear analysis without a case file: blade, mesh, load, solution and a deck for another solver."""

import bladefea

blade = bladefea.series_blade("B", diameter_m=3.0, blades=4, ear=0.55, pitch_ratio=0.9, thickness_scale=1.5)
patch = bladefea.Patch("face", r_R=(0.7, 0.95), x_c=(0.1, 0.4))
mesh = bladefea.mesh_blade(blade, patches=[patch])
load = bladefea.patch_load(mesh, patch, force_kN=150)

bronze = bladefea.material("CU3")
(solution,) = bladefea.solve(bladefea.blade_model(mesh, bronze), [load.forces_N])
stress = bladefea.von_mises(solution.stress_MPa)
node = (stress * mesh.assessed).argmax()
print(f"{stress[node]:.0f} MPa at {mesh.location(node)}")

bladefea.write_deck("blade.inp", mesh, bronze, {"hit": load}, solver="abaqus")
