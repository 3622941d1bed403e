cli_deps = [devignette_dep, media_dep]
foreach name : ['libpng', 'pugixml']
  cli_deps += dependency(name, required: get_option('cli'), include_type: 'system')
endforeach
foreach one : cli_deps
  if not one.found()
    subdir_done()
  endif
endforeach

subdir('profile')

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
  include_directories: top_folder,
)

devignette_cli = executable(
  'devignette',
  'apply.cc',
  'destination.cc',
  'main.cc',
  'analyze/analysis_plot.cc',
  'analyze/analyze.cc',
  'analyze/clip_statistics.cc',
  'analyze/findings.cc',
  'calibrate/flat.cc',
  'calibrate/float_exposure.cc',
  'profile/convert.cc',
  'profile/lenses.cc',
  'profile/lensfun_xml.cc',
  'profile/mpv_shader.cc',
  'profile/show.cc',
  'profile/source.cc',
  'profile/vignette_png.cc',
  dependencies: cli_deps,
  link_with: handover,
  install: true,
  install_rpath: library_rpath,
)

documented_programs += devignette_cli
devenv.prepend('PATH', meson.current_build_dir())
