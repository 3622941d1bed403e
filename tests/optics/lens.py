"""A simulated lens, from geometry alone. It shares nothing with the calibration.

Light must pass three discs: the iris, and the barrel's two ends, which slide apart away from the
axis. Their overlap is the blur of a point, a cat's eye, and its area times cos^4 is the fall-off.
Lengths in the pupil are in radii of the iris at f/2.
"""

import numpy as np
from PIL import Image

# Each end of the barrel: its radius, and how far it has slid at the picture's corner.
BARREL = ((1.08, 0.85), (1.25, -0.75))
TAN_HALF_FIELD = 0.45
AXIS = (0.51, 0.485)  # Fractions of the picture.
EDGE = 1.5  # Pixels over which the edge of a disc fades, for diffraction and the pixel's size.

# Linear light: the standard deviations at black, and of photon noise at white.
READ_NOISE, PHOTON_NOISE = 0.0005, 0.005


def to_light(codes):
    return np.where(codes < 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)


def to_codes(light):
    light = np.clip(light, 0, 1)
    return np.where(light < 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def save(path, light, **options):
    Image.fromarray(np.round(255 * to_codes(light)).astype(np.uint8)).save(path, **options)
    return path


def load(path):
    return to_light(np.asarray(Image.open(path).convert("RGB")) / 255)


def psnr(light, truth):
    """Decibels, on sRGB code values."""
    return -10 * np.log10(np.mean((to_codes(light) - to_codes(truth)) ** 2))


def with_noise(light):
    sigma = np.sqrt(READ_NOISE ** 2 + PHOTON_NOISE ** 2 * light)
    return light + sigma * np.random.default_rng(1).standard_normal(light.shape)


class Lens:
    """`blur` is the pixels across a point's blur at f/2; negative on the focus's other side."""

    def __init__(self, aperture=2, blur=14, size=(528, 352)):
        self.iris = 2 / aperture
        self.scale = blur / 2
        self.size = size
        self.reach = int(abs(self.scale) * self.iris + EDGE + 1)
        self.radii = np.linspace(0, 1.2, 25)
        along, across = np.meshgrid(*2 * [np.linspace(-1.05, 1.05, 301) * self.iris])
        pupils = [self._pupil(along, across, r, self.iris / 150) for r in self.radii]
        self.areas = np.array([pupil.sum() for pupil in pupils])
        self.centroids = np.array([(pupil * along).sum() for pupil in pupils]) / self.areas

    def _pupil(self, along, across, r, edge):
        inside = self.iris - np.hypot(along, across)
        for radius, slide in BARREL:
            inside = np.minimum(inside, radius - np.hypot(along - slide * r, across))
        return np.clip(0.5 + inside / edge, 0, 1)

    def _polar(self, x, y):
        dx, dy = x + 0.5 - AXIS[0] * self.size[0], y + 0.5 - AXIS[1] * self.size[1]
        length = np.hypot(dx, dy) + 1e-9
        return 2 * length / np.hypot(*self.size), dx / length, dy / length

    def _spread(self, x, y):
        """The light at an offset from points at (x, y), as a function. It has no distortion."""
        r, cos, sin = (np.float32(value) for value in self._polar(x, y))
        centroid = np.float32(np.interp(r, self.radii, self.centroids))
        return lambda dx, dy: self._pupil((dx * cos + dy * sin) / self.scale + centroid,
                                          (dy * cos - dx * sin) / self.scale, r,
                                          EDGE / abs(self.scale))

    def falloff(self, x, y):
        r = self._polar(x, y)[0]
        area = np.interp(r, self.radii, self.areas) / self.areas[0]
        return area / (1 + (TAN_HALF_FIELD * r) ** 2) ** 2

    def falloff_map(self):
        return self.falloff(*np.meshgrid(*map(np.arange, self.size)))

    def shoot_grid(self, fill=0.95, exposure=0.7, without=(), columns=11, rows=7):
        """A screen that is turned by a degree and keystoned, and whose black glows."""
        width, height = self.size
        light = 0.004 * self.falloff_map()
        cos, sin = np.cos(np.radians(1)), np.sin(np.radians(1))
        area = np.pi * (self.iris * self.scale) ** 2
        for index in set(range(columns * rows)) - set(without):
            u, v = (index % columns + 0.5) / columns - 0.5, (index // columns + 0.5) / rows - 0.5
            u, v = np.array([u * width, v * height]) * fill / (1 + 0.04 * u + 0.03 * v)
            x, y = width / 2 + u * cos - v * sin, height / 2 + u * sin + v * cos
            near = np.mgrid[-self.reach - 1:self.reach + 2, -self.reach - 1:self.reach + 2]
            ys, xs = near[0] + int(y), near[1] + int(x)
            blob = self._spread(x, y)(xs - x, ys - y)
            blob *= exposure * area * self.falloff(x, y) / blob.sum()
            seen = (xs >= 0) & (xs < width) & (ys >= 0) & (ys < height)
            light[ys[seen], xs[seen]] += blob[seen]
        return with_noise(light)

    def shoot(self, photographs):
        """Pairs of a blurred picture and the sharp one, both with the fall-off.

        Each scene runs on past the picture, as a real one does.
        """
        (width, height), reach = self.size, self.reach
        wider = (width + 2 * reach, height + 2 * reach)
        x, y = np.meshgrid(np.arange(wider[0]) - reach, np.arange(wider[1]) - reach)
        scenes = np.stack([np.asarray(Image.open(path).convert("RGB").resize(wider, Image.LANCZOS))
                           for path in photographs])
        scenes = np.float32(to_light(np.moveaxis(scenes, 3, 1) / 255) * self.falloff(x, y))
        spread = self._spread(x, y)
        offsets = [(dx, dy) for dx in range(-reach, reach + 1) for dy in range(-reach, reach + 1)
                   if np.hypot(dx, dy) <= reach]
        sources = scenes / sum(spread(*offset) for offset in offsets)
        blurred = np.zeros((len(scenes), 3, height, width), np.float32)
        for dx, dy in offsets:
            part = np.s_[..., reach - dy:reach - dy + height, reach - dx:reach - dx + width]
            blurred += sources[part] * spread(dx, dy)[part]
        sharp = scenes[..., reach:-reach, reach:-reach]
        return [(with_noise(np.moveaxis(a, 0, 2)), np.moveaxis(b, 0, 2))
                for a, b in zip(blurred, sharp)]
