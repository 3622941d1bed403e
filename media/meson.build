media_dep = dependency('', required: false)
if not app_dep.found()
  subdir_done()
endif
media_deps = [app_dep, dependency('threads')]
foreach name : ['libavcodec', 'libavformat', 'libavutil', 'libswresample', 'libswscale']
  media_deps += dependency(name, required: get_option('cli'), include_type: 'system')
  if not media_deps[-1].found()
    subdir_done()
  endif
endforeach

media_dep = declare_dependency(
  dependencies: media_deps,
  link_with: static_library(
    'media',
    'audio_track.cc',
    'converter.cc',
    'corrector.cc',
    'encoder_choice.cc',
    'encoder_options.cc',
    'exif.cc',
    'libav.cc',
    'libav_versions.cc',
    'muxer.cc',
    'orientation.cc',
    'reader.cc',
    'subtitle_track.cc',
    'timeline.cc',
    'track.cc',
    'video_track.cc',
    dependencies: [devignette_dep.partial_dependency(includes: true), media_deps],
  ),
)
