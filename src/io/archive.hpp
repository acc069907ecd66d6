#pragma once

#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace trueup::io {

/// A ZIP archive in memory, which must outlive this. Names ignore case and a leading slash. Throws InputError.
class Archive {
 public:
  explicit Archive(std::string_view bytes);

  bool contains(std::string_view name) const;
  /// Empty unless it holds just one file.
  std::string only_name() const;

  /// Unpacks a file. All calls share one allowance, which depends on the archive's size.
  std::string unpack(std::string_view name);

 private:
  std::unique_ptr<zip, void (*)(zip*)> zip_;
  size_t allowance_;
};

}  // namespace trueup::io
