if not have_frei0r
  subdir_done()
endif

test(
  'load',
  executable(
    'load-test',
    'load_test.cc',
    dependencies: [core_test_support, dependency('gtest'), dependency('dl', required: false)],
    override_options: 'optimization=1',
  ),
  args: frei0r_plugin,
  suite: 'frei0r-plugin',
  timeout: 120,
)
