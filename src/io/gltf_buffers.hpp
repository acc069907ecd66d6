#pragma once

#include <map>
#include <nlohmann/json.hpp>

#include "io/shape.hpp"

namespace trueup::io {

/// The numbers that a glTF's accessors stand for. Throws InputError, or nlohmann::json::exception for a missing field.
class GltfBuffers {
 public:
  /// `binary` is a GLB's own buffer. All must outlive this.
  GltfBuffers(const nlohmann::json& document, std::string_view binary, const Companions& companions)
      : document_(document), binary_(binary), companions_(companions) {}

  /// `width` for each of its elements.
  std::vector<double> numbers_of(size_t accessor, size_t width);

 private:
  std::string_view buffer(size_t index);
  std::vector<double> read(const nlohmann::json& place, int type, size_t count, size_t width);

  const nlohmann::json& document_;
  std::string_view binary_;
  const Companions& companions_;
  std::map<std::string, std::string> loaded_;  ///< By URI.
  size_t bytes_loaded_ = 0;
  size_t numbers_read_ = 0;
};

}  // namespace trueup::io
