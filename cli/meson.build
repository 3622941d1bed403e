cli_deps = [devignette_dep, media_dep]
foreach name : ['libpng', 'nlohmann_json', 'pugixml']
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

command_line = static_library(
  'command-line',
  'main.cc',
  dependencies: cli_deps,
  override_options: command_line_options,
)

devignette_cli = executable(
  'devignette',
  'unity.cc',
  'profile/unity.cc',
  dependencies: cli_deps,
  link_whole: command_line,
  link_with: handover,
  install: true,
  install_rpath: library_rpath,
)

documented_programs += devignette_cli
devenv.prepend('PATH', meson.current_build_dir())
