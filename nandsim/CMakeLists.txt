flashcode_library(flashcode_nandsim)
target_include_directories(flashcode_nandsim PUBLIC include)
target_link_libraries(flashcode_nandsim PUBLIC fmt::fmt PkgConfig::hwy PkgConfig::xxhash)
