devignette_gl_dep = dependency('', required: false)
epoxy_dep = dependency('epoxy', include_type: 'system', required: get_option('gl'))
if not epoxy_dep.found()
  subdir_done()
endif

subdir('gl')

devignette_gl_lib = static_library(
  'devignette-gl',
  'unity.cc',
  dependencies: [devignette_dep.partial_dependency(includes: true), epoxy_dep],
  gnu_symbol_visibility: 'inlineshidden',
  include_directories: top_folder,
  pic: true,
)
devignette_gl_dep = declare_dependency(
  dependencies: [devignette_dep, epoxy_dep],
  include_directories: top_folder,
  link_with: devignette_gl_lib,
)
