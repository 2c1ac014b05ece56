{
  'variables': {
    'listed_sources': [
      '''<!@(node -p "fs.readFileSync('native/sources.txt', 'utf8').trim().split(/\\s+/).map(f => 'native/' + f).join(' ')")''',
    ],
  },
  'target_defaults': {
    'sources': ['<@(listed_sources)'],
    'cflags': ['-O3', '-fvisibility=hidden'],
    'cflags_c': ['-std=c11'],
    'xcode_settings': {
      'GCC_OPTIMIZATION_LEVEL': '3',
      'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
      'MACOSX_DEPLOYMENT_TARGET': '11.0',
    },
    # Node 26.3 to 26.8.1 for Windows pass on their own clang's LTO flags, which MSVC refuses.
    'configurations': {
      'Release': {
        'msvs_settings': {
          'VCCLCompilerTool': { 'AdditionalOptions/': [['exclude', '^-flto']] },
          'VCLibrarianTool': { 'AdditionalOptions/': [['exclude', '^-flto']] },
          'VCLinkerTool': { 'AdditionalOptions/': [['exclude', '^(-flto|/opt:lldltojobs)']] },
        },
      },
    },
  },
  'targets': [
    {
      'target_name': 'mldsa',
      'dependencies': ['mldsa_core'],
      'sources/': [['exclude', '\\.c$']],
      # `mldsa build` works outside the project, on a copy of these headers.
      'include_dirs': [
        '''<!(node -p "fs.existsSync('napi') ? 'napi' : require('node-addon-api').include_dir")''',
      ],
      'xcode_settings': { 'CLANG_CXX_LANGUAGE_STANDARD': 'c++20' },
    },
    {
      # The C is a target of its own because MSVC refuses /std:c11 beside Node's -std:c++NN.
      'target_name': 'mldsa_core',
      'type': 'static_library',
      'win_delay_load_hook': 'false',
      'sources/': [['exclude', '\\.cc$']],
      'xcode_settings': { 'GCC_C_LANGUAGE_STANDARD': 'c11' },
      'msvs_settings': {
        'VCCLCompilerTool': {
          'AdditionalOptions': ['/std:c11'],
          'AdditionalOptions/': [['exclude', '^[-/]std:c\\+\\+']],
        },
      },
    },
  ],
}
