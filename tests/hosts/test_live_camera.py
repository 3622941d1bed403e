"""FFmpeg's commands in docs/live-camera.md, with a clip for the camera and servers on loopback."""

import re
import shlex
import socket
import subprocess
import time
from pathlib import Path

import pytest

from media import ffmpeg, read_frames, run

PAGE = Path(__file__).parents[2] / "docs/live-camera.md"
PATIENCE = 60  # Seconds.


def command(pattern, port=None):
    """The page's only command that matches."""
    lines = PAGE.read_text().replace("\\\n", "").splitlines()
    [line] = [line for line in lines if re.match(pattern, line)]
    line = line.replace("-f v4l2 -i /dev/video0", "-re -i camera.y4m")
    line = re.sub(r"127\.0\.0\.1:\d+", f"127.0.0.1:{port}", line)
    return shlex.split(re.sub("^(devignette-)?ffmpeg", "ffmpeg -nostdin -v error", line))


def free_port(kind):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def await_listener(table, port):
    """By the kernel's table, since the server takes only one connection."""
    deadline = time.monotonic() + PATIENCE
    while f"0100007F:{port:04X} " not in Path("/proc/net", table).read_text():
        assert time.monotonic() < deadline, "the server did not start"
        time.sleep(0.05)


@pytest.mark.parametrize("protocol, table, kind", [("rtmp", "tcp", socket.SOCK_STREAM),
                                                   ("srt", "udp", socket.SOCK_DGRAM)])
def test_a_calibrated_camera_reaches_the_server_even(protocol, table, kind):
    ffmpeg("-f", "lavfi", "-i", "color=gray:s=320x180:r=20:d=1.5", "-vf",
           "devignette=model=natural:fov=70:direction=add", "camera.y4m")
    run(*command("ffmpeg .* wall.mkv"))
    run(*command("devignette calibrate flat wall.mkv"))

    port = free_port(kind)
    with subprocess.Popen(command(f"ffmpeg .*{protocol}://", port)) as server:
        try:
            await_listener(table, port)
            run(*command(f"devignette-ffmpeg .*{protocol}://", port))
            server.wait(PATIENCE)
        finally:
            server.kill()

    before, after = (read_frames(clip, "rgba")[..., 1] for clip in ("camera.y4m", "received.mkv"))
    assert before.max() - before.min() > 30
    assert len(after) > 10 and after.max() - after.min() <= 8
