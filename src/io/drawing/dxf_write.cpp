#include "io/drawing/dxf_write.hpp"

#include <fmt/core.h>

#include <charconv>
#include <set>

namespace trueup::drawing {
namespace {

constexpr int kBrace = 102;
constexpr int kDimensionStyleHandle = 105;
constexpr int kInsertPointer = 331;
constexpr int kGroupMember = 340;

/// By the handle of a dropped record, those of the entities that replace it.
using Heirs = std::map<std::string, std::vector<std::string>>;

/// New records, by the index of the old one that they go before.
using Insertions = std::multimap<int, Record>;

/// The first free handle; 0 for a file that does without them.
uint64_t first_free_handle(std::span<const Record> records) {
  uint64_t highest = 0;
  for (const Record& record : records) {
    for (const Tag& tag : record.tags) {
      if (tag.code != code::kHandle && tag.code != kDimensionStyleHandle) continue;
      const std::string text = tag.name();
      uint64_t handle = 0;
      std::from_chars(text.data(), text.data() + text.size(), handle, 16);
      highest = std::max(highest, handle);
    }
  }
  return highest == 0 ? 0 : highest + 1;
}

std::string model_space_handle(std::span<const Record> records) {
  const auto found = std::ranges::find_if(
      records, [](const Record& r) { return r.type == "BLOCK_RECORD" && r.name(code::kName) == "*MODEL_SPACE"; });
  return found == records.end() ? "" : found->name(code::kHandle);
}

/// The owner is the first such pointer outside the braces that list reactors.
std::string owner_of(const Record& record) {
  bool braced = false;
  for (const Tag& tag : record.tags) {
    if (tag.code == kBrace) braced = tag.value.starts_with('{');
    if (tag.code == code::kOwner && !braced) return tag.name();
  }
  return {};
}

/// A hatch keeps its own copy of its boundary, so it only stops following the entities.
void detach_hatch(Record& hatch, const Heirs& heirs) {
  const auto is_gone = [&](const Tag& tag) { return tag.code == code::kOwner && heirs.contains(tag.name()); };
  if (std::ranges::none_of(hatch.tags, is_gone)) return;
  std::vector<Tag> tags;
  for (Tag& tag : hatch.tags) {
    if (tag.code == 71) tag.value = "0";
    if (tag.code == code::kOwner && !tags.empty() && tags.back().code == 97) {
      tags.back().value = "0";
    } else {
      tags.push_back(std::move(tag));
    }
  }
  hatch.tags = std::move(tags);
}

void repoint(Record& record, const Heirs& heirs) {
  std::vector<Tag> tags;
  std::set<std::string> members;
  for (size_t i = 0; i < record.tags.size(); ++i) {
    const Tag& tag = record.tags[i];
    const bool points = tag.code == kInsertPointer || (tag.code == kGroupMember && record.type == "GROUP");
    const auto gone = points ? heirs.find(tag.name()) : heirs.end();
    if (gone == heirs.end()) {
      tags.push_back(tag);
    } else if (record.type == "GROUP") {
      for (const std::string& heir : gone->second) {
        if (members.insert(heir).second) tags.push_back({kGroupMember, heir});
      }
    } else if (record.type == "SORTENTSTABLE") {
      ++i;  // Its place in the drawing order follows.
    }
  }
  record.tags = std::move(tags);
}

void mend_pointers(std::vector<Record>& records, Heirs heirs) {
  bool in_objects = false;
  for (Record& record : records) {
    if (record.type == "SECTION") in_objects = record.name(code::kName) == "OBJECTS";
    // Owners come before what they own, so one pass also takes the objects in a dropped dictionary.
    record.dropped |= in_objects && heirs.contains(owner_of(record));
    if (record.dropped) heirs.try_emplace(record.name(code::kHandle));
    heirs.erase("");
  }
  for (Record& record : records) {
    if (record.type == "HATCH") detach_hatch(record, heirs);
    if (record.type == "GROUP" || record.type == "BLOCK_RECORD" || record.type == "SORTENTSTABLE")
      repoint(record, heirs);
  }
}

/// An entity must name the groups that it is in.
void add_reactors(std::span<const Record> records, Insertions& insertions) {
  std::map<std::string, std::vector<Tag>> groups;
  for (const Record& record : records) {
    if (record.type != "GROUP") continue;
    for (const Tag& tag : record.tags) {
      if (tag.code == kGroupMember) groups[tag.name()].push_back({code::kOwner, record.name(code::kHandle)});
    }
  }
  for (auto& [place, record] : insertions) {
    const auto found = groups.find(record.name(code::kHandle));
    if (found == groups.end()) continue;
    const auto close = record.tags.insert(record.tags.begin() + 1, {{kBrace, "{ACAD_REACTORS"}, {kBrace, "}"}}) + 1;
    record.tags.insert(close, found->second.begin(), found->second.end());
  }
}

std::string text_of(std::span<const Record> records, const Insertions& insertions) {
  std::string text;
  auto next = insertions.begin();
  for (int i = 0; i < count_of(records); ++i) {
    for (; next != insertions.end() && next->first == i; ++next) print_record(next->second, text);
    if (!records[i].dropped) print_record(records[i], text);
  }
  return text;
}

void drop_sources(Document& document, const Stroke& stroke, const std::string& handle, Heirs& heirs) {
  for (const int path : stroke.paths) {
    const Source& source = document.sources[path];
    const auto records = std::span(document.records).subspan(source.record, source.length);
    if (!records.empty() && !records[0].dropped) {
      for (Record& record : records) record.dropped = true;
    }
    const Record& old = document.records[source.record];
    if (old.dropped && old.find(code::kHandle)) heirs[old.name(code::kHandle)].push_back(handle);
  }
}

}  // namespace

std::string write_dxf(Document document, std::span<const Stroke> strokes, double tolerance) {
  uint64_t handle = first_free_handle(document.records);
  const std::string owner = model_space_handle(document.records);
  Insertions insertions;
  Heirs heirs;
  for (const Stroke& stroke : strokes) {
    const int path = stroke.paths[0];
    drop_sources(document, stroke, fmt::format("{:X}", handle), heirs);
    for (Record& record : records_of(stroke, document.styles[document.paths[path].style], document.modern, tolerance)) {
      if (!owner.empty()) record.tags.insert(record.tags.begin(), {code::kOwner, owner});
      if (handle != 0) record.tags.insert(record.tags.begin(), {code::kHandle, fmt::format("{:X}", handle++)});
      insertions.emplace(document.sources[path].record, std::move(record));
    }
  }
  mend_pointers(document.records, std::move(heirs));
  add_reactors(document.records, insertions);
  if (!strokes.empty() && find_variable(document.records, "$HANDSEED") && handle != 0) {
    set_variable(document.records, "$HANDSEED", {code::kHandle, fmt::format("{:X}", handle)});
  }
  return text_of(document.records, insertions);
}

}  // namespace trueup::drawing
