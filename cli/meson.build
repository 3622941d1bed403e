cli_deps = [dependency('threads')]
foreach name : [
  'CLI11',
  'cairo',
  'libavcodec',
  'libavformat',
  'libavutil',
  'libswresample',
  'libswscale',
]
  cli_deps += dependency(name, required: get_option('cli'), include_type: 'system')
  if not cli_deps[-1].found()
    subdir_done()
  endif
endforeach

executable(
  'devignette',
  'apply.cc',
  'console.cc',
  'corrector.cc',
  'main.cc',
  'output_file.cc',
  'analyze/analyze.cc',
  'analyze/sheet.cc',
  'analyze/survey.cc',
  'media/audio_track.cc',
  'media/converter.cc',
  'media/encoder_choice.cc',
  'media/encoder_options.cc',
  'media/exif.cc',
  'media/libav.cc',
  'media/muxer.cc',
  'media/orientation.cc',
  'media/reader.cc',
  'media/subtitle_track.cc',
  'media/timeline.cc',
  'media/track.cc',
  'media/video_track.cc',
  'plot/canvas.cc',
  'plot/chart.cc',
  include_directories: include_directories('../filter'),
  dependencies: [devignette_dep, cli_deps],
  install: true,
)

devenv.prepend('PATH', meson.current_build_dir())
