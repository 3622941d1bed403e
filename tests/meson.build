gtest_dep = dependency('gtest_main', required: get_option('tests'))
gmock_dep = dependency('gmock', required: get_option('tests'))
rapidcheck_dep = meson.get_compiler('cpp').find_library('rapidcheck', required: get_option('tests'))
if not (gtest_dep.found() and gmock_dep.found() and rapidcheck_dep.found())
  subdir_done()
endif

subdir('core')
subdir('fuzz')
subdir('glsl')
subdir('gst-plugin')
subdir('obs-plugin')
