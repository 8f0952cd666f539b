"""Made-up surveys through flat layers, written to files in many ways. The times come from a closed form."""

from dataclasses import dataclass

import numpy as np

HEADERS = {
    "long": "source_x source_y source_z receiver_x receiver_y receiver_z time sigma",
    "short": "sx sy sz rx ry rz t err",
    "reversed": "XS YS ZS XR YR ZR TT STD",
    "radar": "Tx_x Tx_y Tx_z Rx_x Rx_y Rx_z traveltime sd",
    "camel": "SourceX SourceY SourceDepth ReceiverX ReceiverY ReceiverDepth PickTime Error",
    "numbered": "x1 y1 z1 x2 y2 z2 t sigma",
    "French": "x_émetteur y_émetteur profondeur_émetteur x_récepteur y_récepteur profondeur_récepteur temps erreur",
    "Portuguese": "fonte_x fonte_y fonte_z receptor_x receptor_y receptor_z tempo incerteza",
}
ROLES = HEADERS["long"].split()
LAYOUTS = ("crosshole", "tilted", "both ways", "to the surface", "one shot", "level", "four-sided", "random")


@dataclass
class Made:
    content: bytes
    columns: dict
    """The numbers of each role, as written."""
    header: str
    layout: str
    extras: list


def rays(layout, random):
    width, depth = random.choice([4, 8, 30, 120]), random.choice([8, 20, 100])
    shots, stations = random.integers(3, 9, 2)
    step = random.choice([1, 0.5]) * max(round(depth / 8), 1)
    down = [step * (random.integers(3) + np.arange(count)) for count in (shots, stations)]
    left = np.column_stack([0 * down[0], down[0]])
    right = np.column_stack([0 * down[1] + width, down[1]])
    top = np.column_stack([np.linspace(0.1, 1, stations) * width, np.zeros(stations)])
    bottom = np.column_stack([np.linspace(0.05, 0.9, shots) * width, np.full(shots, 12 * step)])

    def every(a, b):
        return np.hstack([np.repeat(a, len(b), axis=0), np.tile(b, (len(a), 1))])

    if layout == "tilted":
        left[:, 0] += 0.05 * left[:, 1]
        right[:, 0] -= 0.02 * right[:, 1]
    if layout == "random":
        return random.uniform(0, 1, (30, 4)) * [width, depth, width, depth]
    if layout == "level":
        return np.hstack([left, left + np.array([width, 0])])
    pairs = {
        "both ways": [(left, right), (right, left)],
        "to the surface": [(top, left)],
        "one shot": [(top[-1:], left)],
        "four-sided": [(left, right), (top, bottom)],
    }
    return np.vstack([every(*pair) for pair in pairs.get(layout, [(left, right)])])


def layered_times(ends, random):
    """Each ray's length, times the mean slowness over the depths that it crosses."""
    count, contrast = random.integers(1, 5), random.choice([1.05, 1.7, 3, 6])
    tops = np.r_[-np.inf, np.sort(random.uniform(0, ends[:, [1, 3]].max(), count - 1)), np.inf]
    slowness = contrast ** -random.choice([0, 0.5, 1], count) / 1500
    upper, lower = np.sort(ends[:, [1, 3]], axis=1).T
    lower = np.maximum(lower, upper + 1e-6)
    share = np.diff(np.clip(tops, upper[:, None], lower[:, None]), axis=1) / (lower - upper)[:, None]
    return np.hypot(*(ends[:, 2:] - ends[:, :2]).T) * (share @ slowness)


def figures(values, count):
    return np.array([float(f"{value:.{count}g}") for value in values])


def make(seed):
    random = np.random.default_rng(seed)
    layout = random.choice(LAYOUTS, p=[0.4, 0.1, 0.1, 0.1, 0.05, 0.05, 0.1, 0.1])
    ends = rays(layout, random)
    if random.random() < 0.2 and len(ends) > 20:
        ends = ends[random.random(len(ends)) < 0.8]
    count = len(ends)
    times = layered_times(ends, random) * (1 + random.choice([0, 0.01, 0.03]) * random.standard_normal(count))
    times = figures(times * random.choice([1, 1e3, 1e6, 1.5e4]), 5)
    ends = ends * random.choice([1, 1, 0.3048, 100]) + np.tile([random.choice([0, 0, 1, 5, 250, 512000]), 0], 2)
    ends = np.round(ends + np.tile([0, random.choice([0, 0, 300])], 2), 3)
    columns = dict(zip(["source_x", "source_z", "receiver_x", "receiver_z"], ends.T, strict=True))
    if random.random() < 0.2:
        columns["source_y"] = columns["receiver_y"] = np.full(count, random.choice([0, 7, 4.1e6]))
    columns = {role: columns[role] for role in ROLES if role in columns}
    order = list(columns)
    if random.random() < 0.2:
        order.sort(key=lambda role: role[-1])
    columns["time"] = times
    order.insert(0 if random.random() < 0.2 else len(order), "time")
    if random.random() < 0.5:
        columns["sigma"] = figures(random.choice([0.03 * times, 0 * times + 0.02 * times.mean()]), 2)
        order.insert(random.choice([order.index("time") + 1, len(order)]), "sigma")

    shot, station = (np.unique(ends[:, at : at + 2], axis=0, return_inverse=True)[1].ravel() + 1 for at in (0, 2))
    labels = {
        "ray": np.arange(count) + random.choice([0, 1, 1001]),
        "trace": np.cumsum(random.choice([1, 1, 1, 2], count)),
        "shot_no": shot,
        "geophone": station,
        "code": np.full(count, random.choice([0, 1, 2])),
        "quality": random.integers(1, 4, count),
        "amplitude": figures(random.lognormal(0, 1, count) * random.choice([1e-6, 1, 100]), 4),
        "distance": np.round(np.hypot(*(ends[:, 2:] - ends[:, :2]).T), 3),
    }
    extras = random.choice(list(labels), random.choice([0, 0, 1, 1, 2]), replace=False).tolist()
    for extra in extras:
        order.insert(random.integers(len(order) + 1), extra)

    header = random.choice(["none", "unknown", "time only", *HEADERS], p=[0.4, 0.05, 0.07, *[0.06] * 8])
    if header in HEADERS:
        order = random.permutation(order).tolist() if random.random() < 0.5 else order
        spelling = dict(zip(ROLES, HEADERS[header].split(), strict=True))
        names = [spelling.get(name, name) for name in order]
    else:
        names = [f"V{at}" if header == "unknown" or name != "time" else "t" for at, name in enumerate(order)]
    rows = np.column_stack([(columns | labels)[name] for name in order])
    lines = [",".join(f"{value:.12g}" for value in row) for row in rows]
    content = "\n".join(lines if header == "none" else [",".join(names), *lines])
    return Made(content.encode(), columns, header, layout, extras)
