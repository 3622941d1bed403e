# Every build replays the seeds. The one that scripts/sanitize makes can also link libFuzzer.
has_libfuzzer = '-fsanitize=fuzzer-no-link' in get_option('cpp_args')

replay = static_library('replay', 'replay.cc', include_directories: top_folder)
trial_dep = declare_dependency(
  dependencies: core_test_support,
  link_with: static_library('trial', 'trial.cc', dependencies: core_test_support),
)

# What each target needs, and the suites that replay its seeds.
foreach name, fuzzed : {
  'files': [trial_dep, ['core']],
  'options': [trial_dep, ['core']],
  'pictures': [media_dep, ['cli', 'pictures']],
}
  if not fuzzed[0].found()
    continue
  endif
  target = declare_dependency(
    dependencies: fuzzed[0],
    link_whole: static_library(name, name + '.cc', dependencies: fuzzed[0]),
  )
  test(
    name + '-seeds',
    executable(name + '-replay', dependencies: target, link_whole: replay),
    args: meson.current_source_dir() / 'seeds' / name,
    suite: fuzzed[1] + 'fuzz',
    timeout: 600,
  )
  if has_libfuzzer
    executable(name + '-fuzzer', dependencies: target, link_args: '-fsanitize=fuzzer')
  endif
endforeach
