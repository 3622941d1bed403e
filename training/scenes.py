"""Scenes without a lens, as planes of linear light: photographs, and what photographs lack."""

from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageEnhance, ImageFilter

from lenses import Array

GAMMA = 2.4
ASPECTS = (16 / 9, 16 / 9, 3 / 2, 3 / 2, 3 / 2, 4 / 3, 4 / 3, 2.35, 1, 2 / 3, 2 / 3, 9 / 16)

Size = tuple[int, int]


class Scene(NamedTuple):
    light: Array
    drawn: bool = False  # And so seldom comes through a lens.
    own_share: float = 0  # Of the fall-off of the photograph's own lens, that it shows.


def random_size(rng: np.random.Generator) -> Size:
    """As thumbnails come."""
    aspect, side = rng.choice(ASPECTS), rng.integers(210, 330)
    return (side, round(side / aspect)) if aspect >= 1 else (round(side * aspect), side)


def coordinates(size: Size) -> tuple[Array, Array]:
    """Offsets from the middle in half-diagonals, as a row of x and a column of y."""
    x, y = ((np.arange(n, dtype=np.float32) - (n - 1) / 2) * 2 / np.hypot(*size) for n in size)
    return x[None, :].astype(np.float32), y[:, None].astype(np.float32)


def planes(picture: Image.Image) -> Array:
    return np.stack([np.asarray(band) for band in picture.split()])


def light_of(picture: Image.Image, gamma: float = GAMMA, headroom: float = 3) -> Array:
    """Blown highlights were brighter than white, so they are made so again, by `headroom`."""
    pixels = planes(picture).astype(np.float32)
    blown = np.maximum(pixels.max(0) - 245, 0) / 10
    return (pixels / 255 + 1e-5) ** np.float32(gamma) * (1 + np.float32(headroom) * blown)


def random_share(rng: np.random.Generator) -> float:
    """Of a photograph's side. Half of the crops keep much of the photographer's framing, which
    favours a bright middle."""
    return min(rng.uniform(0.7, 1.05), 0.999) if rng.random() < 0.5 else rng.uniform(0.35, 0.7)


def crop(rng: np.random.Generator, photo: Image.Image, size: Size, share: float) -> Image.Image:
    scale = min(photo.width / size[0], photo.height / size[1])
    width, height = size[0] * scale * share, size[1] * scale * share
    x, y = rng.uniform(0, photo.width - width), rng.uniform(0, photo.height - height)
    view = photo.resize(size, Image.Resampling.BILINEAR, (x, y, x + width, y + height))
    if rng.random() < 0.05:
        view = view.filter(ImageFilter.BoxBlur(rng.uniform(0.5, 3)))
    if rng.random() < 0.12:  # Other colours, so that no photograph is known by its own.
        view = Image.merge("RGB", [view.getchannel(int(band)) for band in rng.permutation(3)])
    return ImageEnhance.Color(view).enhance(rng.uniform(0.5, 1.2)) if rng.random() < 0.3 else view


def texture(rng: np.random.Generator, photo: Image.Image, size: Size) -> Image.Image:
    """A field, a carpet or a wall from straight above: scraps of one part of the photograph."""
    side = int(rng.integers(12, 70))
    source, picture = crop(rng, photo, (400, 400), random_share(rng)), Image.new("RGB", size)
    reach = min(side * rng.uniform(0.3, 2), (400 - side) / 2)
    first = rng.uniform(0, 400 - side - reach, 2)
    for top in range(-int(rng.integers(side)), size[1], side):
        for left in range(-int(rng.integers(side)), size[0], side):
            x, y = (first + reach * rng.random(2)).astype(int)
            picture.paste(source.crop((x, y, x + side, y + side)), (left, top))
    return picture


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
    return np.exp2(np.float32(stops) * field)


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
    return planes(mask) * np.float32(min(rng.uniform(0.5, 1.3), 1) / 255)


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
    if rng.random() < 0.1:  # A chequered board.
        board = np.indices(list(rng.integers(5, 12, 2))).sum(0) % 2 * 200 + 30
        side = int(min(size) * rng.uniform(0.3, 0.9))
        squares = Image.fromarray(board.astype(np.uint8)).resize((side, side), Image.NEAREST)
        picture.paste(squares, tuple(int(rng.uniform(0, each - side)) for each in size))
    for _ in range(rng.choice([0, 1, 2, 4, 12])):
        middle, half = rng.normal(0.5, 0.25, 2) * size, rng.uniform(0.02, 0.4, 2) * size
        box = (*(middle - half).astype(int), *(middle + half).astype(int))
        if rng.random() < 0.2:
            picture.paste(crop(rng, photo, (box[2] - box[0], box[3] - box[1]), 0.9), box[:2])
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
    glow = np.exp2(-np.float32(rng.uniform(0, 1) ** 2) * np.log2(1 + r2 / 2))
    room = room * glow * np.float32(2 ** rng.uniform(-6.5, -2.5))
    shading = np.maximum(1 - r2 * np.float32(rng.uniform(0.2, 1)), 0) ** np.float32(
        rng.random() * 2
    )
    skin = np.array([1, rng.uniform(0.5, 0.9), rng.uniform(0.3, 0.9)], np.float32) * rng.uniform(
        0.2, 0.9
    )
    cover = np.clip((1 - r2) * np.float32(2 ** rng.uniform(0, 4)), 0, 1)
    return room * (1 - cover) + cover * shading * skin[:, None, None]


def spotlight(rng: np.random.Generator, size: Size, widest: float = 0.55) -> Array:
    """A pool of light on a stage or behind a title, as a factor. Wide ones are much like a lens."""
    x, y = coordinates(size)
    cx, cy, width, height = np.array(
        [*rng.normal(0, 0.07, 2), *rng.uniform(0.15, widest) * rng.uniform(0.7, 1.3, 2)], np.float32
    )
    r2 = ((x - cx) / width) ** 2 + ((y - cy) / height) ** 2
    spill = np.float32(2 ** rng.uniform(-8, -2.5))
    return spill + np.exp(-np.minimum(r2 ** np.float32(rng.uniform(0.7, 2.5)), 30))


def barrel(rng: np.random.Generator, light: Array) -> Array:
    """As a fisheye bends it."""
    height, width = light.shape[1:]
    x, y = coordinates((width, height))
    bend = np.float32(rng.uniform(0.3, 1.5))
    reach = (1 + bend * (x * x + y * y)) / (1 + bend) * np.float32(np.hypot(width, height) / 2)
    columns, rows = (x * reach + width / 2).astype(np.intp), (y * reach + height / 2).astype(
        np.intp
    )
    return light.reshape(3, -1).take(rows * width + columns, 1, mode="clip")


def random_scene(rng: np.random.Generator, photo: Image.Image, size: Size, gamma: float) -> Scene:
    if rng.random() < 0.1:
        photo = photo.rotate(90 * int(rng.integers(1, 4)), expand=True)
    kind = rng.random()
    if kind < 0.025:
        return Scene(light_of(graphic(rng, size, photo), gamma), drawn=True)
    if kind < 0.035:  # A title card.
        return Scene(light_of(graphic(rng, size, photo), gamma) * spotlight(rng, size), drawn=True)
    if kind < 0.07:  # A wall with things on it.
        wall = light_of(graphic(rng, size, photo), gamma)
        return Scene(wall * lamps(rng, size, 2 ** rng.uniform(-5, 0)))
    if kind < 0.1:
        field = light_of(texture(rng, photo, size), gamma)
        return Scene(field * lamps(rng, size, 2 ** rng.uniform(-5, -1)))
    share = random_share(rng)
    view = crop(rng, photo, size, share)
    if kind < 0.125:
        flat = Image.new("RGB", size, random_colour(rng))
        room = light_of(Image.blend(view, flat, min(rng.random() * 1.5, 1)))
        return Scene(dark_room(rng, size, room))
    light = light_of(view, gamma, rng.choice([0, 1, 3, 3]))
    if kind < 0.135:
        return Scene(light * spotlight(rng, size))
    if kind < 0.2:
        light *= lamps(rng, size, 0.25)
    scale = share * min(photo.width / size[0], photo.height / size[1])
    return Scene(light, own_share=(scale * np.hypot(*size) / np.hypot(*photo.size)) ** 2)
