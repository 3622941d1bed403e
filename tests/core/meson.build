core_test_support = declare_dependency(
  dependencies: devignette_internal_dep,
  link_with: static_library(
    'support',
    'support/camera.cc',
    'support/picture.cc',
    cpp_args: '-fno-math-errno',
    dependencies: devignette_internal_dep,
  ),
)

sample_args = [
  '-DHAS_IMPORTERS=@0@'.format(core_has['importers']),
  '-DCOLOUR_PROFILE="@0@"'.format(meson.current_source_dir() / 'profile/version-1-colour.json'),
  '-DTWO_LENS_PROFILE="@0@"'.format(meson.current_source_dir() / 'profile/version-2.json'),
  '-DNETWORK_ANSWERS="@0@"'.format(meson.current_source_dir() / 'estimate/network_answers.f32'),
]

# The first two replace operator new and open, as ThreadSanitizer does. The others share memory
# in no way that the rest do not.
not_under_tsan = ['allocation', 'saving', 'cameras', 'endurance', 'fused', 'sensors', 'streams']

# These start first, so that no core is idle at the end.
long_tests = ['apply', 'calibrate', 'endurance', 'fused', 'streams']

core_tests = {
  'allocation': ['allocation_test.cc'],
  'api': ['api_test.cc', 'options/options_test.cc'],
  'apply': ['apply/apply_test.cc', 'apply/every_target_test.cc',
    'apply/layers_test.cc', 'apply/paths_test.cc', 'apply/scaling_test.cc',
    'kernel/kernel_test.cc'],
  'cameras': ['calibrate/cameras_test.cc', 'estimate/tone_test.cc', 'light/curves_test.cc',
    'scene/image_circle_test.cc', 'stream/framing_test.cc'],
  'calibrate': ['calibrate/calibrate_test.cc', 'calibrate/fine_grid_test.cc',
    'profile/colour_profile_test.cc'],
  'endurance': ['hardening/endurance_test.cc'],
  'fused': ['estimate/following_test.cc', 'estimate/harmless_test.cc'],
  'estimate': ['estimate/network_test.cc', 'estimate/posterior_test.cc', 'estimate/rbc_test.cc',
    'estimate/thumbnail_test.cc', 'stream/analysis_scheduler_test.cc', 'stream/gpu_test.cc'],
  'hardening': ['hardening/extreme_frame_test.cc', 'hardening/property_test.cc',
    'hardening/threads_test.cc'],
  'lensfun': [core_has['lensfun'] ? 'lensfun/lensfun_test.cc' : 'lensfun/absent_test.cc'],
  'profile': [core_has['importers'] ? 'profile/foreign_test.cc' : 'profile/absent_test.cc',
    'profile/profile_file_test.cc', 'profile/profile_test.cc', 'profile/shots_test.cc'],
  'sensors': ['apply/mosaic_test.cc', 'falloff/reframing_test.cc', 'frame/levels_test.cc'],
  'streams': ['estimate/change_test.cc', 'estimate/steady_test.cc', 'estimate/tint_test.cc',
    'stream/two_pass_test.cc'],
}
if host_machine.system() == 'linux'
  core_tests += {'saving': ['profile/saving_test.cc', '../obs-plugin/stalled_disk.cc']}
endif
# Sanitizers and unoptimised code take more of it, and Windows lets no one choose a thread's stack.
if get_option('b_sanitize') == 'none' and get_option('optimization') != '0' and not is_windows
  core_tests += {'stack': ['hardening/stack_test.cc']}
endif
foreach name, sources : core_tests
  test(
    name,
    executable(
      name + '-test',
      sources,
      cpp_args: sample_args,
      dependencies: [core_test_support, gmock_dep, gtest_dep, rapidcheck_dep],
      override_options: 'optimization=1',
    ),
    priority: name in long_tests ? 1 : 0,
    protocol: 'gtest',
    suite: name in not_under_tsan ? ['core', 'no-tsan'] : 'core',
    timeout: 1200,
  )
endforeach

if (not (core_has['importers'] or core_has['lensfun'])
  and get_option('default_library') == 'shared' and host_machine.system() == 'linux')
  test('links', find_program('links-little'), args: devignette_lib, suite: 'core')
endif
