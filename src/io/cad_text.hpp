#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace trueup::io {

enum class CadFormat { step, iges };

/// By how a file starts. Nothing for a pipe, which a look would use up.
std::optional<CadFormat> cad_format(const std::filesystem::path& path);

/// The file's text in the plain form that a strict parser takes. Throws InputError if it is cut short.
std::string plain_cad_text(std::string bytes, CadFormat format);

}  // namespace trueup::io
