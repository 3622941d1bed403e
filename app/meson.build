app_dep = dependency('', required: false)
app_deps = []
foreach name : ['CLI11', 'cairo']
  app_deps += dependency(name, required: get_option('cli'), include_type: 'system')
  if not app_deps[-1].found()
    subdir_done()
  endif
endforeach

app_dep = declare_dependency(
  dependencies: app_deps,
  include_directories: top_folder,
  link_with: static_library(
    'app',
    'unity.cc',
    dependencies: app_deps,
    include_directories: top_folder,
  ),
)

# For each program's main.cc, which holds CLI11. At -O3 that takes more than twice as long to
# compile, for code that runs once.
command_line_options = ['optimization=1']
