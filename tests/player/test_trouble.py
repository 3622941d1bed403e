"""What cannot be played gets one line, and the window stays alive."""

import os
import socket
import subprocess
from pathlib import Path

import pytest

from media import TIMEOUT, make_clip, run


def complaint(*arguments, status=1, **options):
    lines = run("devignette-player", *arguments, status=status, **options).stderr.splitlines()
    assert len(lines) == 1, lines
    return lines[0]


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(TIMEOUT)
        yield server


def url_of(server):
    return "tcp://{}:{}".format(*server.getsockname())


def test_no_display():
    assert "there is no display" in complaint(make_clip("in.y4m"), env={"DISPLAY": ""})


def test_no_opengl(display_without_gl):
    assert "no OpenGL 3.3" in complaint(make_clip("in.y4m"), env={"DISPLAY": display_without_gl})


def test_a_missing_file():
    assert "gone.mp4: cannot read: No such file" in complaint("gone.mp4")


def test_a_device_that_is_no_camera():
    assert "/dev/null (as a V4L2 camera): cannot read" in complaint("/dev/null")


def test_a_wrong_option_needs_no_display():
    assert "strength takes a number" in complaint("--strength", "9", status=2, env={"DISPLAY": ""})


def test_a_screenshot_replaces_nothing_unasked():
    Path("shot.png").write_text("precious")
    assert "already exists" in complaint(make_clip("in.y4m"), "--screenshot", "shot.png")
    assert Path("shot.png").read_text() == "precious"


def test_a_refused_connection_keeps_the_password_to_itself():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        line = complaint("http://me:secret@{}:{}/cam".format(*deaf.getsockname()),
                         env={"no_proxy": "*"})
    assert "Connection refused" in line and "secret" not in line


def test_a_stream_that_stalls_resumes_and_ends(play, listener):
    stream = Path(make_clip("in.y4m", source="color=gray", size=(40, 60), frames=20)).read_bytes()
    player = play(url_of(listener), "--model", "poly", "--k1=-0.6")
    with listener.accept()[0] as connection:
        connection.sendall(stream[:len(stream) // 2])
        player.shows_title("(stalled)")
        assert abs(player.stage()[3, 3, 0] - 128) <= 1
        player.keys("1")
        player.until(lambda: player.stage()[3, 3, 0] > 160)
        connection.sendall(stream[len(stream) // 2:])
    player.shows_title("(ended)")
    messages = player.quit()
    assert "no video is arriving" in messages and "the stream has ended" in messages


def test_a_udp_stream_may_break_off_and_come_back_in_another_size(play):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        url = "udp://{}:{}".format(*probe.getsockname())
    player = play(f"{url}?localaddr=127.0.0.1", "--model", "none")

    def send_until(source, condition):
        with subprocess.Popen(["ffmpeg", "-nostdin", "-v", "error", "-re", "-f", "lavfi", "-i",
                               source, "-g", "3", "-flush_packets", "1", "-f", "mpegts",
                               url]) as sender:
            try:
                player.until(condition)
            finally:
                sender.kill()

    def grey():
        return player.stage()[500, 300, 0]

    send_until("color=gray:s=64x96", lambda: abs(grey() - 128) <= 2)
    player.keys("space")
    player.shows_title("(paused")
    player.keys("space")
    player.shows_title("(stalled)")
    send_until("color=white:s=32x48", lambda: grey() > 250)
    player.quit()


def test_a_silent_server_does_not_hold_up_quitting(play, listener):
    player = play(url_of(listener))
    player.shows_title("(opening)")
    player.quit()


def test_a_pipe_without_a_writer_does_not_hold_up_quitting(play):
    os.mkfifo("pipe")
    player = play("pipe")
    player.shows_title("(opening)")
    player.quit()
