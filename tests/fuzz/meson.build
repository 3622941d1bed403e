# Every build replays the seeds. The one that scripts/sanitize makes can also link libFuzzer.
has_libfuzzer = '-fsanitize=fuzzer-no-link' in get_option('cpp_args')

replay = static_library('replay', 'replay.cc', dependencies: core_test_support)
trial = static_library('trial', 'trial.cc', dependencies: core_test_support)

foreach name : ['files', 'options']
  target = declare_dependency(
    dependencies: core_test_support,
    link_whole: static_library(name, name + '.cc', dependencies: core_test_support),
    link_with: trial,
  )
  test(
    name + '-seeds',
    executable(name + '-replay', dependencies: target, link_whole: replay),
    args: meson.current_source_dir() / 'seeds' / name,
    suite: 'core',
    timeout: 600,
  )
  if has_libfuzzer
    executable(name + '-fuzzer', dependencies: target, link_args: '-fsanitize=fuzzer')
  endif
endforeach
