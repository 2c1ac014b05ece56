{
  'targets': [
    {
      'target_name': 'mldsa',
      'sources': [
        '''<!@(node -p "fs.readFileSync('native/sources.txt', 'utf8').trim().split(/\\s+/).map(f => 'native/' + f).join(' ')")''',
      ],
      'include_dirs': ['''<!(node -p "require('node-addon-api').include_dir")'''],
      'cflags': ['-O3', '-fvisibility=hidden'],
      'cflags_c': ['-std=c11'],
      'xcode_settings': {
        'CLANG_CXX_LANGUAGE_STANDARD': 'c++20',
        'GCC_C_LANGUAGE_STANDARD': 'c11',
        'GCC_OPTIMIZATION_LEVEL': '3',
        'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
        'MACOSX_DEPLOYMENT_TARGET': '11.0',
      },
      'msvs_settings': {
        'VCCLCompilerTool': { 'AdditionalOptions': ['/std:c11'] },
      },
    },
  ],
}
