"""Peak memory of `bladefea monitor` on a long log and on a tenth of it. Fails at 1 GB, or if it grows by half.

python benchmarks/monitor.py [--samples 1e8] [--format npy|csv] [--inverse]

The log is written to the temporary folder and removed: 16 bytes a sample, or about 19 as CSV.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

LIMIT_MB, MOST_GROWTH = 1000, 1.5
RATE_HZ, PIECE = 1000, 600_000
GAUGE = {"diameter_mm": 400, "sn_curve": {"m1": 7.33, "log_k1": 19.05, "m2": 90.01, "log_k2": 160.88}}
LINE = {
    "mass": [{"name": name, "inertia_kgm2": J} for name, J in (("propeller", 9e3), ("flange", 500), ("motor", 14e3))],
    "spring": [
        {"name": "aft", "between": ["propeller", "flange"], "stiffness_MNm_rad": 18, "magnifier": 30},
        {"name": "forward", "between": ["flange", "motor"], "stiffness_MNm_rad": 18, "magnifier": 30},
    ],
}
UNGAUGED = {"gauge_spring": "forward", "rpm": 150, "section": [{"name": "aft", "spring": "aft", "diameter_mm": 420}]}


def write_log(path, samples):
    """Noise, which makes a cycle of every three samples, with 4 s of milling each minute."""
    rng = np.random.default_rng(0)
    with path.open("wb") as file:
        if path.suffix == ".npy":
            np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (samples, 2)})
        else:
            file.write(b"time_s,torque_kNm\n")
        for start in range(0, samples, PIECE):
            t = np.arange(start, min(start + PIECE, samples)) / RATE_HZ
            sizes = 100 + 250 * rng.weibull(1.5, 11)[((t - t[0]) // 60).astype(int)]
            ice = sizes * np.sin(np.pi * np.clip((t % 60 - 20) / 4, 0, 1)) * np.sin(2 * np.pi * 7 * t)
            rows = np.column_stack([t, 350 + ice + 3 * rng.standard_normal(len(t))])
            is_text = path.suffix == ".csv"
            file.write((("%.3f,%.3f\n" * len(t)) % tuple(rows.ravel())).encode() if is_text else rows.tobytes())


def peak_MB():
    if sys.platform == "linux":  # ru_maxrss would start from the parent's
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    import ctypes

    counters = (ctypes.c_size_t * 9)()  # PROCESS_MEMORY_COUNTERS; the peak working set follows two 32-bit fields
    ctypes.windll.psapi.GetProcessMemoryInfo(ctypes.c_void_p(-1), counters, ctypes.sizeof(counters))
    return counters[1] / 1e6


def measure(log, inverse):
    """Runs in a process of its own, so that the peak is this log's."""
    from bladefea import monitor

    start = time.process_time()
    result = monitor({"monitor": GAUGE | UNGAUGED, "shaftline": LINE} if inverse else {"monitor": GAUGE}, log)
    figures = {"samples": result["record"]["samples"], "events": result["event_count"], "MB": peak_MB()}
    print(json.dumps(figures | {"cycles": result["sections"][0]["cycles"], "s": time.process_time() - start}))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=1e8)
    parser.add_argument("--format", choices=("npy", "csv"), default="npy")
    parser.add_argument("--inverse", action="store_true", help="recover the ice torque and one more section")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        return measure(options.measure, options.inverse)
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, f"log.{options.format}")
        for samples in (int(options.samples / 10), int(options.samples)):
            write_log(log, samples)
            command = [sys.executable, __file__, "--measure", str(log), *["--inverse"] * options.inverse]
            run = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
            assert run["samples"] == samples
            print(
                f"{samples:,} samples, {run['cycles']:,.0f} cycles, {run['events']:,} events: "
                f"{run['MB']:.0f} MB, {run['s']:.1f} s of processor time"
            )
            peaks.append(run["MB"])
    print(f"Ten times the samples took {peaks[1] / peaks[0]:.2f} times the memory.")
    return int(peaks[1] >= LIMIT_MB or peaks[1] > MOST_GROWTH * peaks[0])


if __name__ == "__main__":
    sys.exit(main())
