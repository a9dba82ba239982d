cmake_minimum_required(VERSION 3.20)
project(fsirom_examples LANGUAGES C CXX)

if(NOT TARGET fsirom::fsirom)
  find_package(fsirom REQUIRED)
endif()

foreach(source simulate.c train.c forecast.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fsirom::fsirom m)
endforeach()
