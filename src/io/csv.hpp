#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trueup::io {

/// Reads decoded text row by row. Cells are trimmed and may be quoted. Empty rows, empty cells at the end of a row
/// and lines that start with "# " are passed over.
class CsvRows {
 public:
  CsvRows(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// False at the end of the text. Throws InputError if a quote is never closed.
  bool next();

  const std::vector<std::string>& cells() const { return cells_; }

  /// Throws an InputError that names the row's line.
  [[noreturn]] void fail(std::string_view message) const;

 private:
  void read_row();
  void read_cell(std::string& cell);
  void read_quoted(std::string& cell);
  bool at(char c) const { return offset_ < text_.size() && text_[offset_] == c; }

  std::string_view text_;
  char separator_;
  size_t offset_ = 0;
  size_t row_start_ = 0;
  std::vector<std::string> cells_;
};

}  // namespace trueup::io
