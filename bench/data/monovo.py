"""Makes cameras/tum-monovo: a walk from TUM monoVO, and the vignette measured for its camera."""

import subprocess
from pathlib import Path

import numpy as np

import light
from origins import Origins

ORIGIN = "Boulahbal-Houssem/mSLAM@19f6deea29970dd0cae6ac9baa6a52b716fdc9f9"
FRAMES = 1850


def fetch(origins: Origins, folder: Path) -> None:
    camera = folder / "cameras/tum-monovo"
    camera.mkdir(parents=True, exist_ok=True)
    vignette = light.reduce(np.asarray(origins.picture(ORIGIN, "images/vignette.png")))
    light.save_truth(vignette, camera)

    light_of_code = np.array(origins.read(ORIGIN, "images/pcalib.txt").split(), np.float32) / 255
    height, width = vignette.shape
    command = f"ffmpeg -v error -y -f rawvideo -pix_fmt gray -s {width}x{height} -r 25 -i - -r 15"
    command += " -c:v libx264 -preset veryfast -crf 20 -threads 3 -pix_fmt yuv420p"
    with subprocess.Popen([*command.split(), camera / "walk.mp4"], stdin=subprocess.PIPE) as ffmpeg:
        assert ffmpeg.stdin
        for index in range(FRAMES):
            codes = np.asarray(origins.picture(ORIGIN, f"images/images/{index:05}.jpg"))
            ffmpeg.stdin.write(light.encode(light.reduce(light_of_code[codes])).tobytes())
    if ffmpeg.returncode:
        raise subprocess.CalledProcessError(ffmpeg.returncode, ffmpeg.args)
