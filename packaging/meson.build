# Man pages and completion come from running the programs.
if not meson.can_run_host_binaries()
  subdir_done()
endif

foreach program : documented_programs
  name = program.name()
  hosts += custom_target(
    name + '-manual',
    input: 'document.py',
    output: [name + '.1', name, '_' + name],
    command: [find_program('python3'), '-B', '@INPUT@', program, meson.project_version(), '@OUTPUT@'],
    depend_files: ['completion.py', 'help_text.py', 'man_page.py'],
    depends: handed_over_programs,
    install: true,
    install_dir: [
      get_option('mandir') / 'man1',
      get_option('datadir') / 'bash-completion/completions',
      get_option('datadir') / 'zsh' / (is_system_prefix ? 'vendor-completions' : 'site-functions'),
    ],
  )
endforeach
