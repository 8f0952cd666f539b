"""pyGIMLi's side of `bent`. It imports nothing of this project, so that it can run in an environment of its own.

python gimli_peer.py invert FILE.sgt SIGMA OUT.npz, or python gimli_peer.py simulate OUT.sgt
"""

import sys
import time

import numpy as np


def true_velocity(x, elevation):
    """Two gradients, parted by a bedrock with a trough in it, under a hill."""
    depth = hill(x) - elevation
    bedrock = 5 + 3 * np.exp(-(((x - 55) / 12) ** 2))
    return np.where(depth < bedrock, 500 + 60 * depth, 1700 + 40 * depth)


def hill(x):
    return 3 * np.exp(-(((x - 35) / 18) ** 2))


def invert(path, sigma, target):
    from pygimli.physics import traveltime

    data = traveltime.load(path)
    data["err"] = np.full(data.size(), float(sigma))
    start = time.process_time()
    manager = traveltime.TravelTimeManager(data)
    manager.invert(secNodes=3, paraMaxCellSize=5, zWeight=0.2, vTop=500, vBottom=5000, verbose=False)
    seconds = time.process_time() - start
    np.savez(
        target,
        seconds=seconds,
        rms=np.sqrt(np.mean((np.array(data["t"]) - np.array(manager.inv.response)) ** 2)),
        velocity=np.array(manager.model),
        centres=np.array(manager.paraDomain.cellCenters())[:, :2],
        coverage=np.array(manager.rayCoverage()),
    )


def simulate(target):
    import pygimli.meshtools as meshtools
    from pygimli.physics import traveltime

    x = np.arange(0, 96, 2.0)
    sensors = np.column_stack([x, hill(x)])
    outline = meshtools.createPolygon([*sensors, [x[-1], -24], [0, -24]], isClosed=True)
    mesh = meshtools.createMesh(outline, area=1.5, quality=33)
    velocity = true_velocity(*np.array(mesh.cellCenters())[:, :2].T)
    scheme = traveltime.createRAData(sensors, shotDistance=3)
    data = traveltime.simulate(
        mesh=mesh, scheme=scheme, slowness=1 / velocity, secNodes=3, noiseLevel=0, noiseAbs=3e-4, seed=1
    )
    data.save(target, "s g t")


if __name__ == "__main__":
    {"invert": invert, "simulate": simulate}[sys.argv[1]](*sys.argv[2:])
