media_dep = dependency('', required: false)
if not app_dep.found()
  subdir_done()
endif
media_deps = [app_dep, dependency('threads')]
foreach name, version : {
  'libavcodec': [],
  'libavformat': [],
  'libavutil': [],
  'libswresample': [],
  'libswscale': [],
  'libtiff-4': '>= 4.5',
  'zlib': [],
}
  media_deps += dependency(name, version: version, required: get_option('cli'), include_type: 'system')
  if not media_deps[-1].found()
    subdir_done()
  endif
endforeach

media_dep = declare_dependency(
  dependencies: media_deps,
  link_with: static_library(
    'media',
    'audio_track.cc',
    'corrector.cc',
    'encoder_choice.cc',
    'encoder_options.cc',
    'frame_rate.cc',
    'inventory.cc',
    'muxer.cc',
    'reader.cc',
    'series.cc',
    'subtitle_track.cc',
    'tiff_writer.cc',
    'track.cc',
    'video_track.cc',
    'writer.cc',
    'libav/converter.cc',
    'libav/libav.cc',
    'libav/libav_versions.cc',
    'libav/orientation.cc',
    'libav/timeline.cc',
    'picture/animation.cc',
    'picture/directory.cc',
    'picture/frame_notes.cc',
    'picture/jpeg_tags.cc',
    'picture/png_tags.cc',
    'picture/tags.cc',
    'picture/tiff_file.cc',
    'picture/tiff_pixels.cc',
    'picture/tiff_reader.cc',
    dependencies: [devignette_dep.partial_dependency(includes: true), media_deps],
  ),
)
