#include "io/drawing/dxf_blocks.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "io/limits.hpp"
#include "io/text.hpp"

namespace trueup::drawing {
namespace {

constexpr int kExternal = 4;
constexpr int kFrozen = 1;
constexpr int kInvisible = 60;
constexpr int kExtensionDictionary = 360;

int columns_of(const Record& insert) { return std::max(1, insert.integer(70)); }
int rows_of(const Record& insert) { return std::max(1, insert.integer(71)); }

class BlockReader {
 public:
  explicit BlockReader(std::span<const Record> records) : records_(records) {}

  std::vector<Block> read() {
    blocks_.push_back({"", {}, members_after(find_section(records_, "ENTITIES"))});
    for (int i = 0; i < count_of(records_); ++i) note(i);
    for (Block& block : blocks_) {
      for (Member& member : block.members) {
        member.block = target_of(member);
        // Attributes need their insert, which must then no longer draw the curves.
        if (member.block >= 0 && member.length > 1) blocks_[member.block].only_curves = false;
      }
    }
    facts_.resize(blocks_.size());
    measure(0, 0);
    for (int block = 0; block < count_of(blocks_); ++block) pin_unresolved(block);
    for (Block& block : blocks_) {
      for (Member& member : block.members) {
        if (!resolves(member) || (facts_[member.block].pinned && !blocks_[member.block].only_curves)) member.block = -1;
      }
    }
    return std::move(blocks_);
  }

 private:
  struct Facts {
    bool open = false;
    bool reached = false;  ///< From model space, through inserts that resolve.
    bool pinned = false;   ///< Drawn by an insert that stays.
    int height = 0;
    double size = 0;
  };

  void note(int index) {
    const Record& record = records_[index];
    if (record.type == "BLOCK" && !(record.integer(code::kFlags) & kExternal)) {
      by_name_[record.name(code::kName)] = count_of(blocks_);
      blocks_.push_back({record.name(code::kName), record.point(code::kPoint), members_after(index)});
    }
    if (record.type == "LAYER" && (record.integer(code::kFlags) & kFrozen) != 0)
      frozen_.insert(record.name(code::kName));
    const auto is_filter = [](const Tag& tag) { return tag.code == 3 && tag.value == "ACAD_FILTER"; };
    if (record.type == "DICTIONARY" && std::ranges::any_of(record.tags, is_filter))
      clips_.push_back(record.name(code::kHandle));
  }

  std::vector<Member> members_after(int start) const {
    std::vector<Member> members;
    for (int i = start + 1; i < count_of(records_); ++i) {
      const std::string& type = records_[i].type;
      if (type == "ENDSEC" || type == "ENDBLK" || type == "BLOCK") break;
      if (!members.empty() && (type == "VERTEX" || type == "ATTRIB" || type == "SEQEND")) {
        ++members.back().length;
      } else {
        members.push_back({i});
      }
    }
    for (Member& member : members) {
      if (!in_paper_space(member)) member.curve = curve_of(records_.subspan(member.record, member.length));
    }
    return members;
  }

  bool in_paper_space(const Member& member) const { return records_[member.record].name(code::kPaperSpace) == "1"; }

  bool is_in_model_space(const Member& member) const {
    const std::vector<Member>& own = blocks_[0].members;
    return !own.empty() && member.record >= own.front().record && member.record <= own.back().record;
  }

  int target_of(const Member& member) const {
    const Record& record = records_[member.record];
    const auto found = record.type == "INSERT" ? by_name_.find(record.name(code::kName)) : by_name_.end();
    return found == by_name_.end() ? -1 : found->second;
  }

  bool resolves(const Member& member) const {
    if (member.block < 0 || in_paper_space(member)) return false;
    const Record& insert = records_[member.record];
    const bool clipped = std::ranges::count(clips_, insert.name(kExtensionDictionary)) > 0;
    // A layer that is only off hides no more than what lies on it. In a block, layer 0 stands for the insert's.
    const bool is_frozen =
        frozen_.contains(insert.name(code::kLayer)) && (insert.name(code::kLayer) != "0" || is_in_model_space(member));
    return !clipped && !is_frozen && insert.integer(kInvisible) == 0 && level_of(insert, 0) &&
           insert.number(41, 1) * insert.number(42, 1) != 0;
  }

  /// Each block is visited once, so a file that would grow without bound is refused at no cost.
  void measure(int index, int depth) {
    Facts& facts = facts_[index];
    Block& block = blocks_[index];
    facts.open = facts.reached = true;
    for (const Member& member : block.members) {
      if (!resolves(member)) {
        block.only_curves &= member.curve.has_value();
        if (index > 0) facts.size += member.curve ? count_of(member.curve->pieces) : 1;
        continue;
      }
      const Record& insert = records_[member.record];
      const Facts& inner = facts_[member.block];
      if (inner.open)
        insert.fail(fmt::format("puts the block {} inside itself", io::quote(blocks_[member.block].name)));
      if (depth + inner.height >= io::kDeepestNesting)
        insert.fail(fmt::format("nests blocks more than {} deep", io::kDeepestNesting));
      if (!inner.reached) measure(member.block, depth + 1);
      facts.height = std::max(facts.height, inner.height + 1);
      facts.size += (inner.size + 1) * columns_of(insert) * rows_of(insert);
      if (facts.size > io::kMostRepeatedCurves)
        insert.fail(fmt::format("repeats blocks to more than {} curves", io::kMostRepeatedCurves));
      block.only_curves &= blocks_[member.block].only_curves;
    }
    facts.open = false;
  }

  void pin_unresolved(int index) {
    std::vector<int> waiting;
    for (const Member& member : blocks_[index].members) {
      if (!facts_[index].reached || !resolves(member)) waiting.push_back(member.block);
    }
    while (!waiting.empty()) {
      const int block = waiting.back();
      waiting.pop_back();
      if (block < 0 || std::exchange(facts_[block].pinned, true)) continue;
      for (const Member& member : blocks_[block].members) waiting.push_back(member.block);
    }
  }

  std::span<const Record> records_;
  std::vector<Block> blocks_;
  std::vector<Facts> facts_;
  std::map<std::string, int> by_name_;
  std::set<std::string> frozen_;    ///< Layers.
  std::vector<std::string> clips_;  ///< The handles of the dictionaries that clip an insert.
};

}  // namespace

std::vector<Block> read_blocks(std::span<const Record> records) { return BlockReader(records).read(); }

std::vector<Level> placements_of(const Record& insert, const Block& block) {
  const Vec3 at = insert.point(code::kPoint);
  const Level level = *level_of(insert, at.z - insert.number(43, 1) * block.base.z);
  const Affine frame = level.placement * Affine::moving({at.x, at.y}) * Affine::turning(insert.number(50) * kDegree);
  const Affine content =
      Affine::scaling(insert.number(41, 1), insert.number(42, 1)) * Affine::moving({-block.base.x, -block.base.y});
  const Vec2 spacing{insert.number(44), insert.number(45)};
  std::vector<Level> placements;
  for (int row = 0; row < (spacing.y == 0 ? 1 : rows_of(insert)); ++row) {
    for (int column = 0; column < (spacing.x == 0 ? 1 : columns_of(insert)); ++column) {
      placements.push_back({frame * Affine::moving({column * spacing.x, row * spacing.y}) * content, level.elevation});
    }
  }
  return placements;
}

}  // namespace trueup::drawing
