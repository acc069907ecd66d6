#include "io/csv.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "trueup/error.hpp"

namespace trueup::io {

bool CsvRows::next() {
  cells_.clear();
  while (cells_.empty() && offset_ < text_.size()) read_row();
  return !cells_.empty();
}

void CsvRows::fail(std::string_view message) const {
  throw InputError(fmt::format("line {}: {}", 1 + std::ranges::count(text_.substr(0, row_start_), '\n'), message));
}

void CsvRows::read_row() {
  row_start_ = offset_;
  // STEP names its faces #12, so only a sign that stands alone begins a comment.
  if (const std::string_view start = text_.substr(offset_, 2); start == "# " || start == "#\n") {
    offset_ = std::min(text_.find('\n', offset_), text_.size()) + 1;
    return;
  }
  for (bool more = true; more; ++offset_) {
    read_cell(cells_.emplace_back());
    more = at(separator_);
  }
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
}

void CsvRows::read_cell(std::string& cell) {
  while (at(' ') || (at('\t') && separator_ != '\t')) ++offset_;
  if (at('"')) read_quoted(cell);
  const size_t start = offset_;
  while (offset_ < text_.size() && !at(separator_) && !at('\n')) ++offset_;
  cell += text_.substr(start, offset_ - start);
  cell.erase(cell.find_last_not_of(" \t") + 1);
  cell.erase(0, cell.find_first_not_of(" \t"));
}

void CsvRows::read_quoted(std::string& cell) {
  while (true) {
    const size_t end = text_.find('"', offset_ + 1);
    if (end == std::string_view::npos) fail("a quote is never closed; close it, or double it inside a name");
    cell += text_.substr(offset_ + 1, end - offset_ - 1);
    offset_ = end + 1;
    if (!at('"')) return;
    cell += '"';
  }
}

}  // namespace trueup::io
