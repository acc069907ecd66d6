#include "io/cells.hpp"

#include "io/text.hpp"

namespace trueup::io {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

}  // namespace

std::string_view take_line(std::string_view text, size_t& offset) {
  const size_t end = std::min(text.find('\n', offset), text.size());
  const std::string_view line = text.substr(offset, end - offset);
  offset = end + 1;
  return line;
}

std::string_view trimmed(std::string_view cell) {
  const auto is_padding = [](char c) { return is_blank(c) || c == '"'; };
  while (!cell.empty() && is_padding(cell.front())) cell.remove_prefix(1);
  while (!cell.empty() && is_padding(cell.back())) cell.remove_suffix(1);
  return cell;
}

void split(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  for (size_t start = 0, end = 0; start < line.size(); start = end + 1) {
    bool quoted = false;
    for (end = start; end < line.size() && (quoted || (separator != 0 ? line[end] != separator : !is_blank(line[end])));
         ++end)
      quoted = quoted != (line[end] == '"');
    if (separator != 0 || end > start) cells.push_back(trimmed(line.substr(start, end - start)));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return line.starts_with('#') || line.starts_with("//");
}

std::vector<int> numeric_columns(const Cells& cells) {
  std::vector<int> columns;
  for (int k = 0; k < std::ssize(cells); ++k)
    if (parse_number(cells[k])) columns.push_back(k);
  return columns;
}

}  // namespace trueup::io
