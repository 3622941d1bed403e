"""Scenes without a lens, as linear RGB: crops of photographs, and what photographs lack."""

import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageEnhance, ImageFilter

from lenses import Array

FOLDS = 4
GAMMA = 2.4
ASPECTS = (16 / 9, 16 / 9, 3 / 2, 3 / 2, 3 / 2, 4 / 3, 4 / 3, 2.35, 1, 2 / 3, 2 / 3, 9 / 16)

Size = tuple[int, int]


def fold_of(photo: Path) -> int:
    """Fold 0 is the one that bench/score.py calls held out."""
    return zlib.crc32(photo.name.encode()) % FOLDS


def load_photo(path: Path) -> Image.Image:
    photo = Image.open(path).convert("RGB")
    photo.thumbnail((720, 720), Image.LANCZOS)
    return photo


def random_size(rng: np.random.Generator) -> Size:
    """As thumbnails come."""
    aspect, side = rng.choice(ASPECTS), rng.integers(210, 350)
    return (side, round(side / aspect)) if aspect >= 1 else (round(side * aspect), side)


def coordinates(size: Size) -> tuple[Array, Array]:
    """Offsets from the middle in half-diagonals, as a row of x and a column of y."""
    x, y = ((np.arange(n, dtype=np.float32) - (n - 1) / 2) * 2 / np.hypot(*size) for n in size)
    return x[None, :].astype(np.float32), y[:, None].astype(np.float32)


def light_of(picture: Image.Image, gamma: float = GAMMA) -> Array:
    """Blown highlights were brighter than white, so they are made so again."""
    codes = np.arange(256, dtype=np.float32)
    pixels = np.asarray(picture)
    brightest = np.maximum(np.maximum(pixels[..., 0], pixels[..., 1]), pixels[..., 2])
    headroom = 1 + 3 * np.clip((codes - 245) / 10, 0, 1)
    return ((codes / 255) ** np.float32(gamma))[pixels] * headroom[brightest][..., None]


def crop(rng: np.random.Generator, photo: Image.Image, size: Size) -> Image.Image:
    """Half of the crops keep the photographer's framing, which favours a bright middle."""
    if rng.random() < 0.1:
        photo = photo.transpose(rng.choice([Image.ROTATE_90, Image.ROTATE_180, Image.ROTATE_270]))
    scale = min(photo.width / size[0], photo.height / size[1])
    scale *= rng.uniform(0.7, 1) if rng.random() < 0.5 else rng.uniform(0.35, 0.8)
    width, height = size[0] * scale, size[1] * scale
    x, y = rng.uniform(0, photo.width - width), rng.uniform(0, photo.height - height)
    view = photo.resize(size, Image.BILINEAR, (x, y, x + width, y + height))
    if rng.random() < 0.08:
        view = view.filter(ImageFilter.GaussianBlur(rng.uniform(0.7, 3)))
    if rng.random() < 0.3:  # Other colours, so that no photograph is known by its own.
        view = Image.merge("RGB", [view.getchannel(int(band)) for band in rng.permutation(3)])
    return ImageEnhance.Color(view).enhance(0 if rng.random() < 0.07 else rng.uniform(0.6, 1.2))


def lamps(rng: np.random.Generator, size: Size, stops: float) -> Array:
    """Uneven lighting: a ramp and a few broad pools, as a factor."""
    x, y = coordinates(size)
    field = x * np.float32(rng.normal(0, 0.5)) + y * np.float32(rng.normal(0, 0.7))
    for _ in range(rng.integers(0, 4)):
        cx, cy, width, height = np.array(
            [*rng.normal(0, 0.6, 2), *rng.uniform(0.2, 0.9, 2)], np.float32
        )
        pool = np.exp(-(((x - cx) / width) ** 2)) * np.exp(-(((y - cy) / height) ** 2))
        field = field + np.float32(rng.normal(0.3, 0.8)) * pool
    return np.exp2(np.float32(stops) * field)[..., None]


def random_colour(rng: np.random.Generator) -> tuple[int, ...]:
    tint = rng.uniform(rng.choice([0.9, 0.6, 0]), 1, 3)
    return tuple(int(value) for value in tint * rng.uniform(30, 255))


def draw_text(rng: np.random.Generator, picture: Image.Image, colour: tuple[int, ...]) -> None:
    x, y = rng.uniform(0, 0.8) * picture.width, rng.uniform(0, 0.95) * picture.height
    for line in range(rng.choice([1, 1, 3, 8])):
        words = "".join(rng.choice(list("aeHMt 0158: "), rng.integers(5, 30)))
        ImageDraw.Draw(picture).text((x, y + 11 * line), words, fill=colour)


def overlay(rng: np.random.Generator, size: Size) -> Array:
    """The opacity of a timestamp, a caption or a logo near a corner."""
    mask = Image.new("RGB", size)
    if rng.random() < 0.5:
        draw_text(rng, mask, (255, 255, 255))
    else:
        half = rng.uniform(4, 20, 2)
        inset = half + rng.uniform(2, 12, 2)
        middle = np.where(rng.random(2) < 0.5, inset, np.array(size) - inset)
        draw = ImageDraw.Draw(mask)
        shape = draw.rectangle if rng.random() < 0.6 else draw.ellipse
        shape((*(middle - half), *(middle + half)), "white")
    return np.asarray(mask) * np.float32(min(rng.uniform(0.5, 1.3), 1) / 255)


def graphic(rng: np.random.Generator, size: Size, photo: Image.Image) -> Image.Image:
    """A slide, a desktop or a test card."""
    picture = Image.new("RGB", size, random_colour(rng))
    if rng.random() < 0.3:
        ramp = Image.linear_gradient("L").rotate(90 * rng.integers(4)).resize(size)
        picture = Image.composite(picture, Image.new("RGB", size, random_colour(rng)), ramp)
    draw = ImageDraw.Draw(picture)
    if rng.random() < 0.25:
        bars, bottom = rng.integers(3, 10), size[1] * rng.uniform(0.6, 1.2)
        for bar in range(bars):
            draw.rectangle((size[0] * bar / bars, 0, size[0], bottom), random_colour(rng))
    for _ in range(rng.choice([0, 1, 2, 4, 12])):
        middle, half = rng.normal(0.5, 0.25, 2) * size, rng.uniform(0.02, 0.4, 2) * size
        box = (*(middle - half).astype(int), *(middle + half).astype(int))
        if rng.random() < 0.2:
            picture.paste(crop(rng, photo, (box[2] - box[0], box[3] - box[1])), box[:2])
        else:
            (draw.rectangle if rng.random() < 0.8 else draw.ellipse)(box, random_colour(rng))
    for _ in range(rng.integers(0, 4)):
        draw_text(rng, picture, random_colour(rng))
    return picture


def dark_room(rng: np.random.Generator, size: Size, room: Array) -> Array:
    """A subject near the middle, lit by a screen or a lamp that hardly reaches the room."""
    x, y = coordinates(size)
    cx, cy, width = np.array([*rng.normal(0, 0.08, 2), rng.uniform(0.13, 0.35)], np.float32)
    r2 = ((x - cx) / width) ** 2 + ((y - cy) / (width * np.float32(rng.uniform(1, 1.5)))) ** 2
    glow = np.exp2(-np.float32(rng.uniform(0, 1) ** 2) * np.log2(1 + r2 / 2))[..., None]
    room = room * glow * np.float32(2 ** rng.uniform(-6.5, -2.5))
    shading = np.maximum(1 - r2 * np.float32(rng.uniform(0.2, 1)), 0) ** np.float32(
        rng.random() * 2
    )
    skin = np.array([1, rng.uniform(0.5, 0.9), rng.uniform(0.3, 0.9)], np.float32) * rng.uniform(
        0.2, 0.9
    )
    cover = np.clip((1 - r2) * np.float32(2 ** rng.uniform(0, 4)), 0, 1)[..., None]
    return room * (1 - cover) + cover * shading[..., None] * skin


def random_scene(rng: np.random.Generator, photo: Image.Image, size: Size, gamma: float) -> Array:
    kind = rng.random()
    if kind < 0.05:
        return light_of(graphic(rng, size, photo), gamma)
    if kind < 0.10:  # A wall with things on it.
        return light_of(graphic(rng, size, photo), gamma) * lamps(
            rng, size, 2 ** rng.uniform(-5, 0)
        )
    view = crop(rng, photo, size)
    if kind < 0.14:
        flat = Image.new("RGB", size, random_colour(rng))
        return dark_room(rng, size, light_of(Image.blend(view, flat, min(rng.random() * 1.5, 1))))
    light = light_of(view, gamma)
    return light * lamps(rng, size, 0.3) if kind < 0.3 else light
