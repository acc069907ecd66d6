#pragma once

#include <filesystem>

#include "io/shape.hpp"

namespace trueup::io {

/// `columns` is as in ConvertOptions. Throws InputError.
Shape parse_shape(std::string bytes, Unit unit, std::string_view columns = {}, const Companions& companions = {});

/// Any mesh or cloud file. Throws InputError, which names the file.
Shape read_shape(const std::filesystem::path& path, Unit unit, std::string_view columns = {});

}  // namespace trueup::io
