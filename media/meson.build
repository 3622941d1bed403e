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
  dependencies: [devignette_dep.partial_dependency(includes: true), media_deps],
  link_with: static_library(
    'media',
    'unity.cc',
    'libav/unity.cc',
    'picture/unity.cc',
    dependencies: [devignette_dep.partial_dependency(includes: true), media_deps],
  ),
)
