benchmark_dep = dependency('benchmark', required: get_option('bench'))
if benchmark_dep.found()
  executable('apply-speed', 'apply_speed.cc', dependencies: [benchmark_dep, devignette_internal_dep])
endif
