#include "io/cad_text.hpp"

#include <algorithm>

#include "io/file.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"

namespace trueup::io {
namespace {

constexpr size_t kPeek = 2048;
constexpr size_t kIgesWidth = 80;
constexpr size_t kIgesSectionColumn = 72;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// IGES counts bytes, so text is recoded only where it must be.
std::string without_mark(std::string bytes) {
  if (is_wide_text(bytes)) return decode_text(std::move(bytes));
  return bytes.starts_with(kUtf8Mark) ? bytes.substr(kUtf8Mark.size()) : bytes;
}

/// Lines of 80 columns, without blank ones, each ended by a line feed.
std::string iges_records(std::string_view text) {
  std::string records;
  while (!text.empty()) {
    // Some files have no line ends at all.
    const size_t end = std::ranges::find_if(text, [](char c) { return c == '\r' || c == '\n'; }) - text.begin();
    const bool runs_on =
        end >= 2 * kIgesWidth && text.substr(kIgesWidth, kIgesWidth).find_first_not_of(' ') != std::string_view::npos;
    const std::string_view line = text.substr(0, runs_on ? kIgesWidth : end);
    text.remove_prefix(std::min(text.size(), line.size() + (runs_on ? 0 : 1)));
    const size_t last = line.find_last_not_of(" \t\x1A");
    if (last != std::string_view::npos) records.append(line.substr(0, last + 1)).push_back('\n');
  }
  return records;
}

/// Whether a record is the first of an IGES section.
bool opens_section(std::string_view record, char section) {
  if (record.size() < kIgesWidth || record[kIgesSectionColumn] != section) return false;
  const std::string_view number = record.substr(kIgesSectionColumn + 1, kIgesWidth - kIgesSectionColumn - 1);
  return number.find_first_not_of(" 0") == number.size() - 1 && number.back() == '1';
}

}  // namespace

std::optional<CadFormat> cad_format(const std::filesystem::path& path) try {
  const std::string start = without_mark(peek_file(path, kPeek));
  if (start.find("ISO-10303-21;") != std::string::npos && start.find('\0') == std::string::npos) return CadFormat::step;
  return opens_section(iges_records(start), 'S') ? std::optional(CadFormat::iges) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;  // it is no text, and the other readers will say so
}

std::string plain_cad_text(std::string bytes, CadFormat format) {
  if (format == CadFormat::step) {
    std::string text = without_mark(std::move(bytes));
    if (text.rfind("END-ISO-10303-21") == std::string::npos)
      throw InputError("ends before its END-ISO-10303-21 line; export it again");
    return text;
  }
  std::string records = iges_records(without_mark(std::move(bytes)));
  const size_t last = records.rfind('\n', records.size() - 2);
  if (!opens_section(std::string_view(records).substr(last + 1), 'T'))
    throw InputError("ends before its terminate section; export it again");
  return records;
}

}  // namespace trueup::io
