# What `make test-conda` builds with: conda-forge's current releases, OpenCASCADE's above all.
channels:
  - conda-forge
dependencies:
  - cxx-compiler
  - cmake
  - ninja
  - rattler-build
  - cli11
  - eigen
  - fast_float
  - fmt
  - gtest
  - libboost-devel
  - libzip
  - nanoflann
  - nlohmann_json
  - occt >=8.0.1
  - pugixml
  - qhull
  - zlib
