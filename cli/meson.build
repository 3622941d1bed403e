cli_deps = [dependency('threads')]
foreach name : [
  'CLI11',
  'cairo',
  'libavcodec',
  'libavformat',
  'libavutil',
  'libpng',
  'libswresample',
  'libswscale',
  'pugixml',
]
  cli_deps += dependency(name, required: get_option('cli'), include_type: 'system')
  if not cli_deps[-1].found()
    subdir_done()
  endif
endforeach

# What the player shares.
media_dep = declare_dependency(
  link_with: static_library(
    'media',
    'console.cc',
    'output_file.cc',
    'media/converter.cc',
    'media/exif.cc',
    'media/libav.cc',
    'media/orientation.cc',
    'media/reader.cc',
    'media/timeline.cc',
    dependencies: cli_deps,
  ),
  include_directories: include_directories('.', '../filter'),
  dependencies: cli_deps,
)

configure_file(
  input: 'profile/shader_text.h.in',
  output: 'shader_text.h',
  configuration: {
    'kernel': import('fs').read('../glsl/kernel.glsl'),
    'pass': import('fs').read('../glsl/mpv.glsl'),
  },
)

# Apart, so that only one file is compiled anew for another prefix.
handover = static_library(
  'handover',
  'handover.cc',
  cpp_args: [
    '-DDEVIGNETTE_BINDIR="@0@"'.format(get_option('prefix') / get_option('bindir')),
    '-DDEVIGNETTE_OPTICS_DIR="@0@"'.format(
      get_option('prefix') / get_option('libexecdir') / 'devignette',
    ),
  ],
)

devignette_cli = executable(
  'devignette',
  'apply.cc',
  'corrector.cc',
  'main.cc',
  'analyze/analyze.cc',
  'analyze/findings.cc',
  'analyze/sheet.cc',
  'analyze/survey.cc',
  'calibrate/flat.cc',
  'media/audio_track.cc',
  'media/encoder_choice.cc',
  'media/encoder_options.cc',
  'media/muxer.cc',
  'media/subtitle_track.cc',
  'media/track.cc',
  'media/video_track.cc',
  'plot/canvas.cc',
  'plot/chart.cc',
  'profile/convert.cc',
  'profile/lenses.cc',
  'profile/lensfun_xml.cc',
  'profile/mpv_shader.cc',
  'profile/show.cc',
  'profile/source.cc',
  'profile/vignette_png.cc',
  dependencies: [devignette_dep, media_dep],
  link_with: handover,
  install: true,
  install_rpath: library_rpath,
)

documented_programs += devignette_cli
devenv.prepend('PATH', meson.current_build_dir())
