player_option = get_option('player').require(
  media_dep.found() and devignette_gl_dep.found(),
  error_message: 'the player needs the features cli and gl',
)
player_deps = []
foreach name : ['glfw3', 'imgui', 'libavdevice']
  player_deps += dependency(name, required: player_option, include_type: 'system')
  if not player_deps[-1].found()
    subdir_done()
  endif
endforeach

# Debian ships ImGui's back ends only as source, among its examples.
imgui = player_deps[1]
backends = imgui.get_variable('prefix') / 'share/doc/libimgui-dev/examples/backends'
backend_names = ['imgui_impl_glfw.cpp', 'imgui_impl_opengl3.cpp']
if import('fs').is_file(backends / backend_names[0])
  backend_sources = [backends / backend_names[0], backends / backend_names[1]]
elif find_program('apt-get', required: player_option.disable_auto_if(not get_option('download'))).found()
  backend_sources = custom_target(
    'imgui-backend-sources',
    output: backend_names,
    command: [find_program('fetch-imgui-backends'), '@OUTPUT@'],
  )
else
  subdir_done()
endif
imgui_backends = static_library(
  'imgui-backends',
  backend_sources,
  cpp_args: ['-isystem', imgui.get_variable('includedir') / 'backends'],
  dependencies: player_deps,
  override_options: ['werror=false'],
)

command_line = static_library(
  'command-line',
  'main.cc',
  dependencies: [devignette_dep, media_dep],
  override_options: command_line_options,
)

devignette_player = executable(
  'devignette-player',
  'unity.cc',
  'session/unity.cc',
  cpp_args: '-DGLFW_INCLUDE_NONE',
  dependencies: [devignette_gl_dep, media_dep, player_deps, dependency('dl')],
  link_whole: command_line,
  link_with: imgui_backends,
  install: true,
  install_rpath: library_rpath,
)
documented_programs += devignette_player

devenv.prepend('PATH', meson.current_build_dir())
