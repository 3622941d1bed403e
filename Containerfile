# The devignette command, an ffmpeg with the filters, and the GStreamer elements. docs/install.md
# says how to use the image, and scripts/test-container tries it.

# Debian 13, or an image made from it. The names of the packages below are that release's.
ARG BASE=debian:13-slim

FROM ${BASE} AS build
WORKDIR /src
# Apart from the sources, so that a change to them installs nothing again.
COPY scripts/install-packages scripts/
RUN scripts/install-packages && apt-get clean
COPY . .
RUN --mount=type=cache,id=devignette-ccache,target=/ccache \
    CCACHE_DIR=/ccache scripts/build --prefix=/usr --auto-features=enabled \
        -Dbench=disabled -Dfrei0r=disabled -Dobs=disabled -Doptics=disabled -Dplayer=disabled \
        -Dtests=disabled \
    && meson install -C build --no-rebuild --strip --destdir /stage \
    && rm -r build /stage/usr/include /stage/usr/lib/*/pkgconfig /stage/usr/share
# The terms of the libraries that are compiled in, too, since their packages stay in this stage.
RUN install -D --mode=644 --target-directory=/stage/usr/share/doc/devignette \
        LICENSE debian/copyright \
    && for package in libcli11-dev libeigen3-dev libglm-dev nlohmann-json3-dev; do \
        cp "/usr/share/doc/$package/copyright" \
            "/stage/usr/share/doc/devignette/copyright.$package" || exit; \
    done

FROM ${BASE}
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
        libhwy1t64 liblensfun-data-v1 liblensfun1 libpugixml1v5 libtomlplusplus3t64 \
        fonts-dejavu-core libcairo2 libtiff6 \
        ffmpeg mesa-vulkan-drivers \
        gstreamer1.0-libav gstreamer1.0-plugins-base gstreamer1.0-plugins-good \
        gstreamer1.0-plugins-ugly gstreamer1.0-tools \
        gstreamer1.0-gl libegl1 libepoxy0 libgles2 \
    && apt-get clean \
    && rm -r /var/lib/apt/lists/*
COPY --from=build /stage/ /
# Every program gets the libavfilter with the filters. The loader takes these files in the order of
# their names, and Debian's own for 64-bit Arm begins with "a".
RUN echo /usr/lib/*/devignette >/etc/ld.so.conf.d/00-devignette.conf \
    && ldconfig \
    && useradd --uid 1000 --user-group --home-dir /tmp --no-create-home devignette \
    && install --directory --owner=devignette --group=devignette /work
# Whichever user is given can keep the caches of GStreamer, Fontconfig and Mesa there.
ENV HOME=/tmp
# There is no display.
ENV GST_GL_PLATFORM=egl GST_GL_WINDOW=egl-device
USER 1000:1000
WORKDIR /work
CMD ["devignette", "--help"]
