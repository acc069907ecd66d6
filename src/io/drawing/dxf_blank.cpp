#include "io/drawing/dxf_blank.hpp"

#include <fmt/core.h>

namespace trueup::drawing {
namespace {

// The handles that other records point at. The rest are counted up from kFirstFreeHandle.
constexpr const char* kRoot = "1";
constexpr const char* kGroups = "2";
constexpr const char* kPlotStyles = "3";
constexpr const char* kPlotStyle = "4";
constexpr const char* kModelSpace = "5";
constexpr const char* kPaperSpace = "6";
constexpr int kFirstFreeHandle = 0x10;

struct Entry {
  std::string name;
  std::vector<Tag> tags;
  std::string handle;
};

class Builder {
 public:
  std::vector<Record> records;

  std::string new_handle() { return fmt::format("{:X}", next_handle_++); }

  void open(const char* section) { records.push_back({"SECTION", {{code::kName, section}}}); }
  void close() { records.push_back({"ENDSEC"}); }

  void table(const std::string& type, const char* subclass, const std::vector<Entry>& entries) {
    const std::string table = new_handle();
    const bool dimensions = type == "DIMSTYLE";
    records.push_back(
        {"TABLE", {{2, type}, {5, table}, {330, "0"}, {100, "AcDbSymbolTable"}, {70, std::to_string(entries.size())}}});
    if (dimensions) records.back().add(100, "AcDbDimStyleTable");
    for (const Entry& entry : entries) {
      const Tag handle{dimensions ? 105 : 5, entry.handle.empty() ? new_handle() : entry.handle};
      Record record{
          type, {handle, {330, table}, {100, "AcDbSymbolTableRecord"}, {100, subclass}, {2, entry.name}, {70, "0"}}};
      record.tags.insert(record.tags.end(), entry.tags.begin(), entry.tags.end());
      records.push_back(std::move(record));
    }
    records.push_back({"ENDTAB"});
  }

  void tables(const std::set<std::string>& layer_names) {
    const std::vector<Tag> solid{{3, ""}, {72, "65"}, {73, "0"}, {40, "0"}};
    const std::vector<Tag> plain{{62, "7"}, {6, "Continuous"}, {370, "-3"}, {390, kPlotStyle}};
    std::vector<Entry> layers{{"0", plain}};
    std::set<std::string> seen{"0"};
    for (const std::string& name : layer_names) {
      if (seen.insert(Tag{0, name}.name()).second) layers.push_back({name, plain});
    }
    open("TABLES");
    table("VPORT", "", {});
    table("LTYPE", "AcDbLinetypeTableRecord", {{"ByBlock", solid}, {"ByLayer", solid}, {"Continuous", solid}});
    table("LAYER", "AcDbLayerTableRecord", layers);
    table("STYLE", "AcDbTextStyleTableRecord",
          {{"Standard", {{40, "0"}, {41, "1"}, {50, "0"}, {71, "0"}, {3, "txt"}}}});
    table("VIEW", "", {});
    table("UCS", "", {});
    table("APPID", "AcDbRegAppTableRecord", {{"ACAD"}});
    table("DIMSTYLE", "AcDbDimStyleTableRecord", {{"Standard"}});
    table("BLOCK_RECORD", "AcDbBlockTableRecord",
          {{"*Model_Space", {}, kModelSpace}, {"*Paper_Space", {}, kPaperSpace}});
    close();
  }

  void block(const char* name, const char* owner) {
    Record start{"BLOCK",
                 {{5, new_handle()},
                  {330, owner},
                  {100, "AcDbEntity"},
                  {8, "0"},
                  {100, "AcDbBlockBegin"},
                  {2, name},
                  {70, "0"}}};
    start.add(code::kPoint, {}, 0);
    start.add(3, name);
    start.add(1, "");
    records.push_back(std::move(start));
    records.push_back(
        {"ENDBLK", {{5, new_handle()}, {330, owner}, {100, "AcDbEntity"}, {8, "0"}, {100, "AcDbBlockEnd"}}});
  }

  void objects() {
    const Tag dictionary{100, "AcDbDictionary"};
    open("OBJECTS");
    records.push_back({"DICTIONARY",
                       {{5, kRoot},
                        {330, "0"},
                        dictionary,
                        {3, "ACAD_GROUP"},
                        {350, kGroups},
                        {3, "ACAD_PLOTSTYLENAME"},
                        {350, kPlotStyles}}});
    records.push_back({"DICTIONARY", {{5, kGroups}, {330, kRoot}, dictionary}});
    records.push_back({"ACDBDICTIONARYWDFLT",
                       {{5, kPlotStyles},
                        {330, kRoot},
                        dictionary,
                        {3, "Normal"},
                        {350, kPlotStyle},
                        {100, "AcDbDictionaryWithDefault"},
                        {340, kPlotStyle}}});
    records.push_back({"ACDBPLACEHOLDER", {{5, kPlotStyle}, {330, kPlotStyles}}});
    close();
  }

 private:
  int next_handle_ = kFirstFreeHandle;
};

}  // namespace

std::vector<Record> blank_dxf(const std::set<std::string>& layers, std::vector<Record> entities) {
  Builder builder;
  set_variable(builder.records, "$ACADVER", {1, "AC1021"});
  set_variable(builder.records, "$INSUNITS", {70, "4"});
  set_variable(builder.records, "$MEASUREMENT", {70, "1"});
  builder.open("CLASSES");
  builder.close();
  builder.tables(layers);
  builder.open("BLOCKS");
  builder.block("*Model_Space", kModelSpace);
  builder.block("*Paper_Space", kPaperSpace);
  builder.close();
  builder.open("ENTITIES");
  for (Record& entity : entities) {
    entity.tags.insert(entity.tags.begin(), {{code::kHandle, builder.new_handle()}, {code::kOwner, kModelSpace}});
    builder.records.push_back(std::move(entity));
  }
  builder.close();
  builder.objects();
  builder.records.push_back({"EOF"});
  set_variable(builder.records, "$HANDSEED", {code::kHandle, builder.new_handle()});
  return std::move(builder.records);
}

}  // namespace trueup::drawing
