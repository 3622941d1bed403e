player_option = get_option('player').require(
  is_variable('media_dep') and devignette_gl_dep.found(),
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
player_option = player_option.require(
  import('fs').is_dir(backends),
  error_message: backends + ' is missing; reinstall libimgui-dev with its documentation',
)
if player_option.disabled()
  subdir_done()
endif
imgui_backends = static_library(
  'imgui-backends',
  backends / 'imgui_impl_glfw.cpp',
  backends / 'imgui_impl_opengl3.cpp',
  cpp_args: ['-isystem', imgui.get_variable('includedir') / 'backends'],
  dependencies: player_deps,
  override_options: ['werror=false'],
)

executable(
  'devignette-player',
  'address.cc',
  'keys.cc',
  'main.cc',
  'picture.cc',
  'play.cc',
  'playback.cc',
  'screenshot.cc',
  'session.cc',
  'settings.cc',
  'shell_line.cc',
  'source.cc',
  'window.cc',
  'ui/option_rows.cc',
  'ui/panel.cc',
  'ui/plot.cc',
  'ui/stage.cc',
  'ui/theme.cc',
  'ui/transport.cc',
  cpp_args: '-DGLFW_INCLUDE_NONE',
  dependencies: [devignette_gl_dep, media_dep, player_deps, dependency('dl')],
  link_with: imgui_backends,
  install: true,
)

devenv.prepend('PATH', meson.current_build_dir())
