shared_module('probe', 'probe.cc', dependencies: devignette_internal_dep, build_by_default: false)
