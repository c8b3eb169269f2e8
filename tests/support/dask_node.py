"""A Dask scheduler or worker that can reach nothing but 127.0.0.1.

python dask_node.py scheduler FILE    writes its address to FILE
python dask_node.py worker ADDRESS
"""

import asyncio
import sys

LOOPBACK = "127.0.0.1"


def only_loopback(event, arguments):
    """Dask looks for the machine's outward address, and does without when that is refused."""
    address = arguments[1] if event in ("socket.bind", "socket.connect") else None
    if isinstance(address, tuple) and address[0] != LOOPBACK:
        raise OSError(f"{address[0]} is not {LOOPBACK}")


async def serve(role, where):
    from distributed import Scheduler, Worker

    # Even without a dashboard, a node answers health checks over HTTP.
    common = {"host": LOOPBACK, "port": 0, "dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    if role == "scheduler":
        node = Scheduler(scheduler_file=where, **common)
    else:
        node = Worker(where, nthreads=1, memory_limit=0, local_directory=".", death_timeout=60, **common)
    async with node:
        await asyncio.wait_for(node.finished(), 600)


if __name__ == "__main__":
    sys.addaudithook(only_loopback)
    asyncio.run(serve(*sys.argv[1:]))
