# `make conda-package` builds this with rattler-build.
package:
  name: trueup
  version: 0.1.0

source:
  - path: ../..
  - path: ../../node_modules/three/build
    target_directory: three
    use_gitignore: false

build:
  script:
    - cmake -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=$PREFIX -DCMAKE_BUILD_TYPE=Release
      -DCMAKE_CXX_FLAGS_RELEASE="-O2 -DNDEBUG" -DTRUEUP_BUILD_TESTS=OFF -DTRUEUP_BUILD_EXAMPLES=OFF
      -DTRUEUP_THREE_JS=$SRC_DIR/three/three.min.js
    - cmake --build build --parallel $CPU_COUNT
    - cmake --install build --strip

requirements:
  build:
    - ${{ compiler('cxx') }}
    - sysroot_linux-64 >=2.34 # for closefrom
    - cmake
    - ninja
  host:
    - cli11
    - eigen
    - fast_float
    - fmt
    - libboost-devel
    - libzip
    - nanoflann
    - nlohmann_json
    - occt >=8.0.1
    - pugixml
    - qhull
    - zlib
  ignore_run_exports:
    from_package: [eigen, libboost-devel] # Only their headers are used.

tests:
  - script:
      - printf 'OFF\n4 4 0\n0 0 0\n30 0 0\n0 20 0\n0 0 10\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n' > tip.off
      - trueup tip.off --html tip.html | grep '1 valid solid'

about:
  summary: Turns meshes, scans and splines back into the solids that their designers drew
  license: MIT
  license_file: LICENSE
