#include "batch/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "trueup/output.hpp"

namespace trueup::cli {
namespace {

/// Spreadsheets take a file for UTF-8 only by its byte-order mark.
constexpr const char* kCsvHead =
    "\xEF\xBB\xBFinput,status,faces,analytic_share,holes,deviation,seconds,output,message\r\n";

constexpr const char* kPageHead = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>trueup batch</title>
<style>
body {{ margin: 24px; color: #1c2430; font: 14px/1.45 system-ui, sans-serif }}
table {{ border-collapse: collapse }}
th, td {{ padding: 3px 16px 3px 0; border-bottom: 1px solid #e8ecf1; text-align: left }}
.done {{ color: #17703a }} .flawed {{ color: #9a6200 }} .failed {{ color: #b3261e }}
</style>
<h1>trueup batch</h1>
<p>{}. The same table as <a href="summary.csv">CSV</a>.</p>
<table>
<tr><th>input<th>status<th>faces<th>analytic share<th>holes<th>deviation, mm<th>seconds<th>outputs<th>message
)";

struct Row {
  BatchPart part;
  Record record;
};

/// A spreadsheet would run a cell that starts like a formula, even in quotes.
std::string csv_text(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string html_text(std::string_view text) {
  std::string escaped;
  for (const char c : text) escaped += c == '<' || c == '&' ? fmt::format("&#{};", int{c}) : std::string(1, c);
  return escaped;
}

std::string link_to(std::string_view path) {
  std::string url;
  for (const unsigned char c : path)
    url +=
        std::isalnum(c) != 0 || c == '/' || c == '.' ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  return url;
}

std::array<std::string, 5> numbers_of(const Record& record) {
  const std::string seconds = fmt::format("{:.2f}", record.seconds);
  if (!record.figures) return {"", "", "", "", seconds};
  const auto& [faces, share, holes, deviation] = *record.figures;
  return {fmt::to_string(faces), fmt::format("{:.4f}", share), fmt::to_string(holes), fmt::format("{:.3g}", deviation),
          seconds};
}

std::string csv_line(const Row& row) {
  const Record& record = row.record;
  return fmt::format("{},{},{},{},{}\r\n", csv_text(row.part.input.string()), to_string(record.status),
                     fmt::join(numbers_of(record), ","),
                     csv_text(record.suffixes.empty() ? "" : row.part.stem.string() + record.suffixes[0]),
                     csv_text(record.message));
}

std::string html_line(const Row& row) {
  const Record& record = row.record;
  std::string links;
  for (const std::string& suffix : record.suffixes)
    links += fmt::format(R"(<a href="{}">{}</a> )", link_to(row.part.stem.string() + suffix),
                         html_text(suffix.substr(suffix.find('.', 1) + 1)));
  return fmt::format("<tr><td>{}<td class=\"{}\">{}<td>{}<td>{}<td>{}\n", html_text(row.part.input.string()),
                     record.has_result() ? to_string(record.status) : "failed", to_string(record.status),
                     fmt::join(numbers_of(record), "<td>"), links, html_text(record.message));
}

/// A part that has come since the conversions ended has no record, and no line.
void write_table(const BatchCommand& command, const BatchState& state, const char* name, std::string head,
                 const std::function<std::string(const Row&)>& line_of) {
  PartWalker walker(command.input, command.output);
  write_in_pieces(command.output / name, [&] {
    if (!head.empty()) return std::exchange(head, {});
    while (const std::optional<BatchPart> part = walker.next())
      if (const std::optional<Record> record = read_record(state.job_for(*part).record))
        return line_of({*part, *record});
    return std::string();
  });
}

}  // namespace

std::string to_text(const Tally& tally) {
  std::string text;
  for (const auto& [status, count] : tally)
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, to_string(status));
  return text;
}

Tally write_summaries(const BatchCommand& command, const BatchState& state) {
  Tally tally;
  write_table(command, state, kSummaryName, kCsvHead, [&](const Row& row) {
    ++tally[row.record.status];
    return csv_line(row);
  });
  write_table(command, state, kIndexName, fmt::format(kPageHead, to_text(tally)), html_line);
  return tally;
}

}  // namespace trueup::cli
