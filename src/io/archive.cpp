#include "io/archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>

#include "io/limits.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

zip_t* open_zip(std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive != nullptr) return archive;
  zip_source_free(source);
  throw InputError("is a ZIP archive that is damaged or cut short; export it again");
}

/// References are URIs. Writers differ on whether the entry's own name is escaped too.
zip_int64_t locate(zip_t* archive, std::string_view name) {
  if (name.starts_with('/')) name.remove_prefix(1);
  const zip_int64_t index = zip_name_locate(archive, std::string(name).c_str(), ZIP_FL_NOCASE);
  return index >= 0 ? index : zip_name_locate(archive, without_percent_escapes(name).c_str(), ZIP_FL_NOCASE);
}

class ZipArchive : public Archive {
 public:
  explicit ZipArchive(std::string_view bytes)
      : zip_(open_zip(bytes), zip_discard),
        allowance_(std::clamp(kHighestPackingRatio * bytes.size(), kAlwaysUnpacked, kMostUnpacked)) {}

  bool contains(std::string_view name) const override { return locate(zip_.get(), name) >= 0; }
  std::string only_name() const override;
  std::string unpack(std::string_view name) override;

 private:
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
  size_t allowance_;
};

std::string ZipArchive::only_name() const {
  const char* name = zip_get_num_entries(zip_.get(), 0) == 1 ? zip_get_name(zip_.get(), 0, 0) : nullptr;
  return name == nullptr ? "" : name;
}

std::string ZipArchive::unpack(std::string_view name) {
  const zip_int64_t index = locate(zip_.get(), name);
  zip_stat_t status{};
  if (index < 0 || zip_stat_index(zip_.get(), index, 0, &status) != 0) {
    throw InputError(fmt::format("the archive lacks {}; export it again", quote(name)));
  }
  if (status.size > allowance_) {
    throw InputError(fmt::format("{} unpacks to {} MiB, too much for an archive of this size; export it as STL",
                                 quote(name), status.size / kMebibyte));
  }
  allowance_ -= status.size;

  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(zip_.get(), index, 0), zip_fclose);
  if (!file) {
    throw InputError(fmt::format("{} cannot be unpacked: {}; export it again", quote(name), zip_strerror(zip_.get())));
  }
  // Reading on past the stated size makes libzip compare the checksum, and shows up a size that is too small.
  std::string bytes(status.size, '\0');
  char extra = 0;
  if (zip_fread(file.get(), bytes.data(), bytes.size()) != std::ssize(bytes) || zip_fread(file.get(), &extra, 1) != 0) {
    throw InputError(fmt::format("{} is damaged in the archive; export it again", quote(name)));
  }
  return bytes;
}

}  // namespace

std::unique_ptr<Archive> open_archive(std::string_view bytes) { return std::make_unique<ZipArchive>(bytes); }

}  // namespace trueup::io
