"""Plain twins of the box kernels, by listing every point. It imports nothing from the solver."""

import itertools


def box_points(low, high):
    spans = [range(a, b + 1) for a, b in zip(low, high, strict=True)]
    return [z for z in itertools.product(*spans) if list(z) == sorted(z, reverse=True)]


def least_unfairness(points, weights):
    """The twin of `_least`."""
    return min(sum(w * z for w, z in zip(weights, point, strict=True)) for point in points)


def narrowed_points(points, weights, ceiling, least, most):
    """The twin of `_narrow`: it shaves each weighted rank, and both ends, from above and below."""

    def is_hopeless(part):
        sums = [sum(point) for point in part]
        return min(sums) > most or max(sums) < least or least_unfairness(part, weights) > ceiling

    for rank, weight in enumerate(weights):
        if weight or rank in (0, len(weights) - 1):
            for sign in (1, -1):
                shaved = []
                for value in sorted({sign * point[rank] for point in points}, reverse=True):
                    beyond = [point for point in points if sign * point[rank] >= value]
                    if not is_hopeless(beyond):
                        break
                    shaved = beyond
                points = [point for point in points if point not in shaved]
    return points
