cmake_minimum_required(VERSION 3.22)
project(sonoreel VERSION 2.0.0 DESCRIPTION "Composes a film's soundtrack from its own pictures" LANGUAGES CXX)

option(SONOREEL_TESTS "Build the tests" OFF)
option(SONOREEL_BENCH "Build the synthesis benchmark" OFF)
option(SONOREEL_WERROR "Treat compiler warnings as errors" OFF)
option(SONOREEL_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SONOREEL_FUZZ "Build the libFuzzer targets; needs clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# For the plug-in, which is made of the same objects and exports one function.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -fno-math-errno -fno-trapping-math)
# GCC 12 sees an overlap in every `"text" + string` (its bug 105651).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
add_link_options(-Wl,--as-needed)
if(SONOREEL_WERROR)
  add_compile_options(-Werror)
endif()
if(SONOREEL_SANITIZE OR SONOREEL_FUZZ)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized> $<$<BOOL:${SONOREEL_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_link_options(${sanitizers})
  # TBB's flow graph header casts each task down after destroying it.
  set_source_files_properties(stages/base/flow.cc PROPERTIES COMPILE_OPTIONS -fno-sanitize=vptr)
endif()

find_package(PkgConfig REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
pkg_check_modules(libav REQUIRED IMPORTED_TARGET libavformat libavcodec libavutil libswscale libswresample)
pkg_check_modules(audio REQUIRED IMPORTED_TARGET sndfile libhwy muparser pugixml)
pkg_check_modules(front REQUIRED IMPORTED_TARGET tomlplusplus spdlog libmicrohttpd libxxhash)
# Debian's small OpenCV packages ship neither a CMake nor a pkg-config file.
find_path(OPENCV_INCLUDE opencv2/core.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(OPENCV_CORE opencv_core REQUIRED)
find_library(OPENCV_IMGPROC opencv_imgproc REQUIRED)

file(GLOB_RECURSE stage_sources CONFIGURE_DEPENDS stages/*.cc)
list(FILTER stage_sources EXCLUDE REGEX "/platform\\.cc$")
add_library(sonoreel_stages STATIC ${stage_sources})
target_include_directories(sonoreel_stages PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(sonoreel_stages SYSTEM PRIVATE ${OPENCV_INCLUDE})
# The oscillators keep vectors in classes and arrays, which the sizeless ones of SVE and RISC-V cannot be. NEON serves.
target_compile_definitions(sonoreel_stages PRIVATE "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_link_libraries(sonoreel_stages PUBLIC fmt::fmt PRIVATE TBB::tbb PkgConfig::libav PkgConfig::audio ${OPENCV_IMGPROC} ${OPENCV_CORE})

# Only its header is needed here, and only for --soundfont.
find_path(FLUIDSYNTH_INCLUDE fluidsynth.h)
if(FLUIDSYNTH_INCLUDE)
  set_source_files_properties(stages/elements/instruments/sampler.cc PROPERTIES COMPILE_DEFINITIONS SONOREEL_FLUIDSYNTH)
  target_include_directories(sonoreel_stages SYSTEM PRIVATE ${FLUIDSYNTH_INCLUDE})
  target_link_libraries(sonoreel_stages PRIVATE ${CMAKE_DL_LIBS})
endif()

# Builds files into the binary, where pipeline/store/embedded.h finds them.
function(embed function)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set(output ${PROJECT_BINARY_DIR}/${function}.cc)
  add_custom_command(OUTPUT ${output} DEPENDS ${files} cmake/embed.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DOUTPUT=${output} "-DFILES=${files}" -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
  target_sources(sonoreel_pipeline PRIVATE ${output})
endfunction()

file(GLOB_RECURSE pipeline_sources CONFIGURE_DEPENDS pipeline/*.cc)
list(FILTER pipeline_sources EXCLUDE REGEX "/(main|cube_root)\\.cc$|/pipeline/plugin/")
add_library(sonoreel_pipeline STATIC ${pipeline_sources})
embed(embedded_presets configs/*.toml)
embed(embedded_styles configs/styles/*.toml)
embed(embedded_commons configs/common/*.toml)
embed(embedded_page pipeline/preview/page/*)
target_compile_definitions(sonoreel_pipeline PRIVATE SONOREEL_VERSION="${PROJECT_VERSION}")
# The pipeline only joins things, so it is optimised lightly and compiles sooner.
target_compile_options(sonoreel_pipeline PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(sonoreel_pipeline PUBLIC sonoreel_stages PRIVATE PkgConfig::front)

# These take longer to compile than most files of our own.
set(standard_headers <algorithm> <cmath> <filesystem> <functional> <map> <memory> <mutex> <optional> <set> <span> <fmt/format.h>)
target_precompile_headers(sonoreel_stages PRIVATE ${standard_headers})
target_precompile_headers(sonoreel_pipeline PRIVATE ${standard_headers} <nlohmann/json.hpp>)
set_source_files_properties(stages/base/flow.cc stages/elements/instruments/sampler.cc PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# The platform is linked last of all, so that the tests can also run a product that has only its portable half.
add_library(sonoreel_platform OBJECT stages/base/platform.cc)
target_link_libraries(sonoreel_platform PUBLIC sonoreel_stages)
add_library(sonoreel_main OBJECT pipeline/cli/main.cc pipeline/cli/cube_root.cc)
target_link_libraries(sonoreel_main PUBLIC sonoreel_pipeline)
add_executable(sonoreel)
target_link_libraries(sonoreel PRIVATE sonoreel_main sonoreel_platform)

find_path(LV2_INCLUDE lv2/core/lv2.h REQUIRED)
set(bundle ${PROJECT_BINARY_DIR}/lv2/sonoreel.lv2)
add_library(sonoreel_plugin OBJECT pipeline/plugin/effect.cc pipeline/plugin/lv2.cc)
target_include_directories(sonoreel_plugin SYSTEM PUBLIC ${LV2_INCLUDE})
target_link_libraries(sonoreel_plugin PUBLIC sonoreel_stages)
add_library(statson MODULE)
target_link_libraries(statson PRIVATE sonoreel_plugin sonoreel_platform)
# TBB and FFmpeg leave threads behind, so it must stay loaded.
target_link_options(statson PRIVATE -Wl,-z,nodelete)
set_target_properties(statson PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${bundle})
foreach(description manifest.ttl statson.ttl)
  configure_file(pipeline/plugin/${description} ${bundle}/${description} COPYONLY)
endforeach()
add_dependencies(sonoreel statson)

include(cmake/install.cmake)
enable_testing()
add_subdirectory(tests)
