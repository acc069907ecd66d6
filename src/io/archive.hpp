#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace trueup::io {

/// A ZIP archive in memory. Names ignore case and a leading slash. Throws InputError.
class Archive {
 public:
  virtual ~Archive() = default;

  virtual bool contains(std::string_view name) const = 0;
  /// Empty unless it holds just one file.
  virtual std::string only_name() const = 0;

  /// Unpacks a file. All calls share one allowance, which depends on the archive's size.
  virtual std::string unpack(std::string_view name) = 0;
};

/// The bytes must outlive it. This is the one way in to libzip, so that the command can load that on demand.
std::unique_ptr<Archive> open_archive(std::string_view bytes);

}  // namespace trueup::io
