add_executable(make_bracket make_bracket.cpp)
target_link_libraries(make_bracket PRIVATE ${occt_library} ${occt_modelling})

add_executable(list_cylinders list_cylinders.cpp)
target_link_libraries(list_cylinders PRIVATE trueup::trueup)
