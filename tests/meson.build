gtest_dep = dependency('gtest_main', required: get_option('tests'))
gmock_dep = dependency('gmock', required: get_option('tests'))
if not (gtest_dep.found() and gmock_dep.found())
  subdir_done()
endif

subdir('core')
subdir('glsl')
subdir('gst-plugin')
subdir('obs-plugin')
